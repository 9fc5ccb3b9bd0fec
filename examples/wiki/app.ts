import express from 'express';
import { coerceParams, envelope, errors, reply, requireUser, respond } from 'express-envelope';
import { accountRoutes } from './account-routes';
import { addPage, pages, summarise } from './pages';
import type { User } from './users';

const router = express.Router();
router.use(accountRoutes);

router.all('/version', (_req, res) => {
  reply(res, { releaseVersion: '1.0.0', resultCodeParanoiaLevel: 0 });
});

router.all('/resultCodes', (_req, res) => {
  const codes = Object.values(errors).map(({ code, name, text }) => ({
    resultCode: `FOSSIL-${code}`,
    number: code,
    name,
    description: text,
  }));
  reply(res, codes);
});

// A parameter may come in the path, the query or the POSTed payload. The handler sees one typed object.
router.all(
  '/wiki/list',
  coerceParams({ verbose: { type: 'bool', alias: 'v' } }),
  respond({ summary: 'List the pages' }, (_req, res) =>
    res.locals.params.verbose ? [...pages.values()].map(summarise) : [...pages.keys()],
  ),
);

const pageName = coerceParams({ name: { type: 'string', required: true } });
router.all(['/wiki/get', '/wiki/get/:name'], pageName, (_req, res) => {
  const { name } = res.locals.params;
  const page = pages.get(name);
  if (!page) throw errors.ResourceNotFound(`No page named ${name}`);
  reply(res, page);
});

const newPage = coerceParams({
  name: { type: 'string', required: true, min: 1, max: 100 },
  content: { type: 'string', default: '' },
});
router.post('/wiki/create', requireUser(), newPage, (_req, res) => {
  const { name, content } = res.locals.params;
  if (pages.has(name)) throw errors.ResourceAlreadyExists(`There is a page named ${name} already`);
  reply(res, summarise(addPage(name, content, (res.locals.user as User).name)));
});

const pageCount = coerceParams({ limit: { type: 'int', default: 20, min: 0, alias: 'n' } });
router.all('/timeline/wiki', pageCount, (_req, res) => {
  const { limit } = res.locals.params;
  const newestFirst = [...pages.values()].reverse().map(summarise);
  // As in Fossil, a limit of 0 is no limit.
  reply(res, { limit, timeline: newestFirst.slice(0, limit || undefined) });
});

const api = envelope({
  paranoia: 0,
  jsonp: true,
  dispatch: true,
  debug: (_req, res) => ((res.locals.user as User | undefined)?.admin ? { pages: pages.size } : undefined),
});

export const app = express();
app.use('/json', api.before, router, api.after);

// Routes outside the mount are plain Express.
app.get('/health', (_req, res) => {
  res.type('text').send('ok');
});
