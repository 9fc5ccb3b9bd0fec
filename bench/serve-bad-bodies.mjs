// One route that checks its body, with plain Express or with the library. It reports what the process has used.
import express from 'express';
import { LIBRARIES } from './bad-body-cases.mjs';

const [side, library, body] = process.argv.slice(2);
const { complaint, ...schemas } = await LIBRARIES[library]();
// A body with a syntax error never reaches its schema, so any will do.
const schema = schemas[body] ?? schemas['bad items'];
const app = express();

if (side === 'plain') {
  app.post('/', express.json({ limit: '1mb' }), async (req, res) => {
    const message = await complaint(schema, req.body);
    res.status(message ? 400 : 200).json({ message: message?.slice(0, 200) });
  });
  app.use((error, _req, res, _next) => res.status(error.status).json({ message: error.message }));
} else {
  const { respond, restApi, validateRequest } = await import('express-envelope');
  const api = restApi();
  const accept = respond(() => ({}));
  app.post('/', api.before, validateRequest({ body: schema }), accept, api.after);
}

const server = app.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('message', () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  process.send({ cpuMs: (userCPUTime + systemCPUTime) / 1000, peakMb: maxRSS / 1024 });
});
process.on('disconnect', () => process.exit());
