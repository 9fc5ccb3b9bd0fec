import { listen } from '../listen';
import { app } from './app';

const post = "curl -H 'Content-Type: application/json' -d";

listen(app, (url) => [
  `curl ${url}/hosts/read`,
  `${post} '{"name":"test4","type":"local","props":{}}' ${url}/hosts/validate`,
  `${post} '{"name":"pluto.lan","type":"local","props":{"IpAddress":"192.168.1.23"}}' ${url}/hosts/create`,
]);
