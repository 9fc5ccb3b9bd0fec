import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import express, { type Router } from 'express';
import { authenticate, errors, respond, validateRequest, type AuthMiddleware } from 'express-envelope';
import { z } from 'zod';
import type { Db } from './database.js';

const User = z.object({ id: z.int(), name: z.string() }).meta({ id: 'User' });
const Credentials = z.object({
  name: z
    .string()
    .min(1)
    .max(50)
    .regex(/^[^\0]*$/, 'must have no NUL character'),
  password: z.string().min(8).max(200),
});
const UserRow = z.object({ ...User.shape, salt: z.string(), hash: z.string() });

export type Auth = AuthMiddleware<z.infer<typeof User>>;

const SESSION_MS = 7 * 24 * 60 * 60 * 1000;

function hashPassword(password: string, salt: string): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password, salt, 32, (error, hash) => (error ? reject(error) : resolve(hash)));
  });
}

const hashToken = (token: string): string => createHash('sha256').update(token).digest('hex');

export function createAuth(db: Db): Auth {
  const find = db.prepare(
    'select users.* from sessions join users on id = userId where tokenHash = ? and expiresAt > ?',
  );
  return authenticate({ verify: (token) => User.optional().parse(find.get(hashToken(token), Date.now())) });
}

export function accountRoutes(db: Db): Router {
  const router = express.Router();

  router.post(
    '/users',
    respond(
      {
        summary: 'Sign up',
        use: [validateRequest({ body: Credentials })],
        status: 201,
        returns: User,
        errors: [errors.ResourceAlreadyExists],
      },
      async (_req, res) => {
        const { name, password } = res.locals.body;
        const salt = randomBytes(16).toString('hex');
        const hash = (await hashPassword(password, salt)).toString('hex');
        // A name that is taken makes SQLite throw, and that becomes a 409.
        const insert = db.prepare('insert into users (name, salt, hash) values (?, ?, ?) returning *');
        // The row has the hash, and `returns` keeps it out of the response.
        return UserRow.parse(insert.get(name, salt, hash));
      },
    ),
  );

  router.post(
    '/login',
    respond(
      {
        summary: 'Log in',
        use: [validateRequest({ body: Credentials })],
        returns: z.object({ token: z.string() }),
        errors: [errors.Unauthorized],
      },
      async (_req, res) => {
        const { name, password } = res.locals.body;
        const user = UserRow.optional().parse(db.prepare('select * from users where name = ?').get(name));
        // An unknown name takes as long as a wrong password.
        const hash = await hashPassword(password, user?.salt ?? '');
        if (!user || !timingSafeEqual(hash, Buffer.from(user.hash, 'hex')))
          throw errors.Unauthorized('The name or password is wrong');

        const token = randomBytes(32).toString('base64url');
        db.prepare('insert into sessions values (?, ?, ?)').run(
          hashToken(token),
          user.id,
          Date.now() + SESSION_MS,
        );
        return { token };
      },
    ),
  );

  return router;
}
