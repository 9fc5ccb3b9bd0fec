import { listen } from '../listen';
import { app } from './app';

listen(app, (url) => [
  `curl '${url}/json/wiki/list?verbose=true&indent=2'`,
  `curl '${url}/json/wiki/get/Nope?jsonp=show'`,
  `curl -H 'Content-Type: text/plain' -d '{"requestId":7,"payload":{"limit":1}}' ${url}/json/timeline/wiki`,
  `curl -H 'Content-Type: application/json' -d '{"command":"login","payload":{"name":"alice","password":"demo"}}' ${url}/json`,
]);
