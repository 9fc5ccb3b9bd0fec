import { listen } from '../listen';
import { app } from './app';

listen(app, (url) => [
  `curl -i ${url}/api/stages/staging`,
  `curl -i -H 'Content-Type: application/json' -d '{"name":"X"}' ${url}/api/stages`,
  `curl -i -X POST ${url}/api/backups`,
  `curl -i -X POST -H 'Authorization: Bearer demo-token' ${url}/api/backups`,
]);
