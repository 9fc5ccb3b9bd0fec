import express, { type Express } from 'express';
import { restApi } from 'express-envelope';
import { accountRoutes, createAuth } from './accounts';
import { bookRoutes } from './book-routes';
import { coverRoutes } from './cover-routes';
import type { Db } from './database';

export function createApp(db: Db, api = restApi()): Express {
  const auth = createAuth(db);
  const router = express.Router().use(auth, accountRoutes(db), bookRoutes(db, auth), coverRoutes(db, auth));
  return express().use('/api', api.before, router, api.after);
}
