import express from 'express';
import {
  authenticate,
  coerceParams,
  errors,
  reply,
  requireMode,
  requireUser,
  respond,
} from 'express-envelope';
import { alice, logIn, sessions, users, type User } from './users';

const COOKIE = 'wiki-login';
const cookieOptions = { httpOnly: true, sameSite: 'strict', path: '/json' } as const;

/** It carries its token, so that logout knows which session to end. */
type LoggedIn = User & { token?: string };

function verify(token: string): LoggedIn | undefined {
  const user = sessions.get(token);
  return user && { ...user, token };
}

export const accountRoutes = express.Router();
accountRoutes.use(authenticate({ verify, cookie: COOKIE, cliUser: alice }));

accountRoutes.all(
  '/login',
  requireMode('http'),
  coerceParams({ name: { type: 'string', alias: 'n' }, password: { type: 'string', alias: 'p' } }),
  respond(async (_req, res) => {
    const { name, password } = res.locals.params;
    // The log can tell these three apart. The client gets 2100 for each.
    if (!name) throw errors.LoginNameMissing();
    if (!password) throw errors.LoginPasswordMissing();
    const authToken = await logIn(name, password);
    if (!authToken) throw errors.LoginNoMatch();
    res.cookie(COOKIE, authToken, cookieOptions).set('Cache-Control', 'no-store');
    return { authToken, name, loginCookieName: COOKIE };
  }),
);

accountRoutes.all('/logout', requireMode('http'), requireUser(), (_req, res) => {
  sessions.delete((res.locals.user as LoggedIn).token ?? '');
  reply(res.clearCookie(COOKIE, cookieOptions), { name: 'nobody' });
});

// Fossil's client takes the token from this answer, to restore a login from the cookie.
accountRoutes.all(
  '/whoami',
  respond({ summary: 'Say who is logged in' }, (_req, res) => {
    const user = res.locals.user as LoggedIn | undefined;
    return { name: user?.name ?? 'nobody', authToken: user?.token };
  }),
);

const adminsOnly = requireUser((user: User) => user.admin);
accountRoutes.all('/user/list', adminsOnly, (_req, res) => {
  reply(res, users);
});
