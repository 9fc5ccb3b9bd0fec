import express, { type Express } from 'express';
import { problemFormat, restApi } from 'express-envelope';
import swaggerUi from 'swagger-ui-express';
import { accountRoutes, createAuth } from './accounts.js';
import { bookRoutes } from './book-routes.js';
import { coverRoutes } from './cover-routes.js';
import type { Db } from './database.js';
import { describeApp } from './document.js';
import { transferRoutes } from './transfer-routes.js';

const shelfApi = restApi({ format: problemFormat({ code: 'name' }), knownErrors: ['databases'] });

export function createApp(db: Db, api = shelfApi): Express {
  const auth = createAuth(db);
  const router = express
    .Router()
    .use(accountRoutes(db), bookRoutes(db, auth), coverRoutes(db, auth), transferRoutes(db, auth));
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
