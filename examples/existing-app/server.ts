import { listen } from '../listen';
import { app } from './app';

listen(app, (url) => [
  `curl -H 'Content-Type: text/plain' -d '{"event":"click"}' ${url}/beacon`,
  `curl '${url}/products?limit=1'`,
  `curl '${url}/api/users?limit=1'`,
  `curl ${url}/v2/products/3`,
]);
