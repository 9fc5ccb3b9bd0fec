// The three commands as a REST API, each checked by the same Zod schemas.
import express from 'express';
import { errors, respond, restApi, validateRequest } from 'express-envelope';
import createError from 'http-errors';
import { z } from 'zod';
import { list, listen, save } from './pages.mjs';

const Page = z.object({ name: z.string(), content: z.string().default('') });
const ListQuery = z.object({ limit: z.int().default(20), verbose: z.boolean().default(false) });
/** The others get the query as text, so their schema has to convert it. */
const ListText = z.object({
  limit: z.coerce.number().int().default(20),
  verbose: z.stringbool().default(false),
});

export function ours(serverOptionsOf) {
  const router = express.Router();
  router.get(
    '/list',
    validateRequest({ query: ListQuery }),
    respond((_req, res) => list(res.locals.query)),
  );
  router.post(
    '/save',
    validateRequest({ body: Page }),
    respond((_req, res) => save(res.locals.body)),
  );
  router.get(
    '/get/:name',
    respond((req) => {
      throw errors.ResourceNotFound(`No page named ${req.params.name}`);
    }),
  );
  const api = restApi();
  return listen(express().use('/json', api.before, router, api.after), serverOptionsOf);
}

export function handWritten(serverOptionsOf) {
  const router = express.Router();
  router.get('/list', (req, res) => res.json(list(ListText.parse(req.query))));
  router.post('/save', (req, res) => res.json(save(Page.parse(req.body))));
  router.get('/get/:name', (req) => {
    throw createError(404, `No page named ${req.params.name}`);
  });
  const fail = ({ status = 500, message }, _req, res, _next) =>
    res.status(status).json({ type: 'about:blank', status, detail: message });
  return listen(express().use('/json', express.json(), router, fail), serverOptionsOf);
}

/** It may not be installed, and so it is loaded only here. It always checks an answer by a schema, too. */
export async function expressZodApi() {
  const { attachRouting, createConfig, defaultEndpointsFactory: factory } = await import('express-zod-api');
  const routes = {
    list: factory.build({
      input: ListText,
      output: z.object({ items: z.array(z.union([z.object({ name: z.string() }), z.string()])) }),
      handler: async ({ input }) => ({ items: list(input) }),
    }),
    save: factory.build({
      method: 'post',
      input: Page,
      output: z.object({ name: z.string(), size: z.int() }),
      handler: async ({ input }) => save(input),
    }),
    'get /get/:name': factory.buildVoid({
      input: z.object({ name: z.string() }),
      handler: async ({ input }) => {
        throw createError(404, `No page named ${input.name}`);
      },
    }),
  };
  const app = express().use(express.json());
  const config = createConfig({
    app,
    cors: false,
    logger: { level: 'silent' },
    startupLogo: false,
    accessLogger: null,
  });
  attachRouting(config, { json: routes });
  return listen(app);
}

/** A yardstick: Express routes that read the query or the body, and send nothing. */
export function ceiling() {
  const router = express.Router();
  router.get('/list', (req, res) => req.query && res.end());
  router.post('/save', express.json(), (_req, res) => res.end());
  router.get('/get/:name', (_req, res) => res.end());
  return listen(express().use('/json', router));
}
