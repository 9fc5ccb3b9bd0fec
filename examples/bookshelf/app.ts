import express, { type Express } from 'express';
import { restApi } from 'express-envelope';
import swaggerUi from 'swagger-ui-express';
import { accountRoutes, createAuth } from './accounts';
import { bookRoutes } from './book-routes';
import { coverRoutes } from './cover-routes';
import type { Db } from './database';
import { describeApp } from './document';

export function createApp(db: Db, api = restApi()): Express {
  const auth = createAuth(db);
  const router = express.Router().use(auth, accountRoutes(db), bookRoutes(db, auth), coverRoutes(db, auth));
  const app = express().use('/api', api.before, router, api.after);

  const document = describeApp(app);
  app.get('/openapi.json', (_req, res) => res.json(document));
  // Without this option the page would send the document's address to an online validator.
  return app.use(
    '/docs',
    swaggerUi.serve,
    swaggerUi.setup(document, { swaggerOptions: { validatorUrl: null } }),
  );
}
