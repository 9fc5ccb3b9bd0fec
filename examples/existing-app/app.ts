import express from 'express';
import {
  coerceParams,
  errors,
  reply,
  restApi,
  sniffJson,
  writeEnvelope,
  writeErrors,
} from 'express-envelope';
import { AppError, format } from './format';
import { userRoutes } from './users';

// An app with its own parsers and routes. Each addition below touches one route or one path, and nothing else.
export const app = express();
app.use(express.json(), express.urlencoded({ extended: false }));

const products = [
  { id: 1, name: 'Kettle' },
  { id: 2, name: 'Teapot' },
];

app.post('/contact', (req, res) => {
  res.json({ received: req.body as unknown });
});

// navigator.sendBeacon sends JSON as text/plain, which express.json() skips.
app.post('/beacon', sniffJson({ limit: '10kb' }), (req, res) => {
  res.json({ received: req.body as unknown });
});

// Typed parameters, with the response left as it was.
app.get('/products', coerceParams({ limit: { type: 'int', default: 10, min: 1 } }), (_req, res) => {
  res.json(products.slice(0, res.locals.params.limit));
});

// The app's own envelope and error class, as its clients know them.
const api = restApi({ format, expose: [AppError] });
app.use('/api', api.before, userRoutes, api.after);

// Fossil's envelopes for one router. wrapJson covers the handlers that still call res.json.
const v2 = express.Router();
v2.get('/products', (_req, res) => {
  res.json(products);
});
v2.get(
  '/products/:id',
  coerceParams({ id: { type: 'int', required: true } }, { strict: true }),
  (_req, res) => {
    const product = products.find(({ id }) => id === res.locals.params.id);
    if (!product) throw errors.ResourceNotFound('No such product');
    reply(res, product);
  },
);
app.use('/v2', writeEnvelope({ wrapJson: true, httpStatus: 'real' }), v2, writeErrors());
