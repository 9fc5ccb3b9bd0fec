// A shop's API, with the loads on which an API spends its time. Both apps check by the same Zod schemas.
import express from 'express';
import { respond, restApi, validateRequest } from 'express-envelope';
import { z } from 'zod';
import { listen } from './pages.mjs';

const OTHER_ROUTES = 300;

const product = (n) => ({
  sku: n + 1000,
  name: `Teapot, model ${n}`,
  maker: 'Café Works',
  price: 19.95,
  inStock: n % 3 > 0,
  labels: ['tea', 'gift'],
  remark: null,
});
const products = (count, more) => Array.from({ length: count }, (_item, n) => ({ ...product(n), ...more }));
const stored = products(200, { cost: 7 });

const Product = z.object({
  sku: z.int(),
  name: z.string().min(1),
  maker: z.string(),
  price: z.number(),
  inStock: z.boolean(),
  labels: z.array(z.string()),
  remark: z.string().nullable(),
});

/** Hand-written code has to convert texts in its schemas, where the library does that for it. */
function schemasFor({ date, int, bool }, prepare) {
  const schemas = {
    List: z.array(Product),
    Import: z.object({ products: z.array(Product) }),
    Deliveries: z.object({ products: z.array(Product.extend({ due: date })) }),
    Offer: Product.refine(({ price }) => price >= 1),
    Search: z.object({
      words: z.string(),
      label: z.array(z.string()),
      inStock: bool,
      from: int,
      to: int,
      order: z.enum(['name', 'price']),
      page: int,
      perPage: int,
    }),
  };
  return Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [name, prepare(schema)]));
}

function withOtherRoutes(router) {
  for (let n = 0; n < OTHER_ROUTES; n += 1) router.get(`/report${n}/:year`, (_req, res) => res.json(n));
  return router;
}

const countOf = (body) => ({ count: body.products.length });

export function ours(prepare = (schema) => schema) {
  const { List, Import, Deliveries, Offer, Search } = schemasFor(
    { date: z.date(), int: z.int(), bool: z.boolean() },
    prepare,
  );
  const count = respond((_req, res) => countOf(res.locals.body));
  const router = express
    .Router()
    .get(
      '/products',
      respond({ returns: List }, () => stored),
    )
    .post('/import', validateRequest({ body: Import }), count)
    .post('/deliveries', validateRequest({ body: Deliveries }), count)
    .post(
      '/offers',
      validateRequest({ body: Offer }),
      respond((_req, res) => res.locals.body),
    )
    .get(
      '/search',
      validateRequest({ query: Search }),
      respond((_req, res) => res.locals.query),
    );
  const api = restApi();
  return listen(express().use('/shop', api.before, withOtherRoutes(router), api.after));
}

export function handWritten(prepare = (schema) => schema) {
  const converting = { date: z.coerce.date(), int: z.coerce.number().int(), bool: z.stringbool() };
  const { List, Import, Deliveries, Offer, Search } = schemasFor(converting, prepare);
  const router = express
    .Router()
    .get('/products', (_req, res) => res.json(List.parse(stored)))
    .post('/import', (req, res) => res.json(countOf(Import.parse(req.body))))
    .post('/deliveries', (req, res) => res.json(countOf(Deliveries.parse(req.body))))
    .post('/offers', (req, res) => res.json(Offer.parse(req.body)))
    .get('/search', (req, res) => res.json(Search.parse(req.query)));
  const notFound = (_req, res) => res.status(404).json({ detail: 'No route' });
  const refuse = ({ issues }, _req, res, _next) =>
    res.status(400).json({ errors: issues.map(({ path, message }) => ({ path, message })) });
  return listen(
    express().use('/shop', express.json({ limit: '1mb' }), withOtherRoutes(router), notFound, refuse),
  );
}

const post = (name, path, value, expected) => ({ name, path, body: JSON.stringify(value), expected });
export const deliveries = (count) => ({ products: products(count, { due: '2027-01-15T08:30:00.000Z' }) });

export const loads = [
  { name: 'list of 200', path: '/shop/products', expected: '"remark":null},{"sku":1199' },
  post('large POST', '/shop/import', { products: products(720) }, '"count":720'),
  post('dated POST', '/shop/deliveries', deliveries(600), '"count":600'),
  post('refined POST', '/shop/offers', product(1), '"sku":1001'),
  post('refused POST', '/shop/offers', { ...product(1), sku: 'a', name: '', labels: [7] }, 'labels'),
  {
    name: 'eight filters',
    path: '/shop/search?words=blue+pot&label=tea&label=gift&inStock=true&from=5&to=50&order=price&page=3&perPage=25',
    expected: '"words":"blue pot"',
  },
  { name: 'unknown path', path: '/shop/wp-login.php', expected: 'No route' },
];
