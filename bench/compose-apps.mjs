// One route with three middlewares, listed on the router or in the use option of respond.
import express from 'express';
import { authenticate, requireUser, respond, restApi, validateRequest } from 'express-envelope';
import { z } from 'zod';
import { list, listen } from './pages.mjs';

export const loads = [
  {
    name: 'three middlewares',
    path: '/json/list?limit=2&verbose=true&authToken=k',
    expected: '[{"name":"Home"},{"name":"Install"}]',
  },
];

const middlewares = [
  authenticate({ from: ['query'], verify: (token) => ({ token }) }),
  requireUser(),
  validateRequest({ query: z.object({ limit: z.int(), verbose: z.boolean() }) }),
];
const handler = (_req, res) => list(res.locals.query);

function serve(...handlers) {
  const api = restApi();
  return listen(express().use('/json', api.before, express.Router().get('/list', ...handlers), api.after));
}

export const onRouter = () => serve(...middlewares, respond(handler));
export const inUse = () => serve(respond({ use: middlewares }, handler));
