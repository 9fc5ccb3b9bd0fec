import express, { type RequestHandler } from 'express';
import { annotate, respond, validateRequest } from 'express-envelope';
import { z } from 'zod';
import { AppError } from './format';

const users = [
  { id: 1, name: 'Ada', passwordHash: 'x1' },
  { id: 2, name: 'Grace', passwordHash: 'x2' },
];
const User = z.object({ id: z.int(), name: z.string() });

// A controller as the app always had it.
const getUser: RequestHandler = (req, res, next) => {
  const user = users.find(({ id }) => String(id) === req.params.id);
  if (user) res.json({ success: true, message: 'User found', data: { id: user.id, name: user.name } });
  else next(new AppError(404, 'NO_USER', 'No such user'));
};

export const userRoutes = express.Router();
userRoutes.get('/users/:id', respond(getUser));

// A new handler, whose result is checked, stripped and put in the same envelope.
userRoutes.get(
  '/users',
  validateRequest({ query: z.object({ limit: z.int().min(1).default(20) }) }),
  respond({ returns: z.array(User) }, (_req, res) => {
    annotate(res, { resultText: 'Users found', meta: { total: users.length } });
    return users.slice(0, res.locals.query.limit);
  }),
);
