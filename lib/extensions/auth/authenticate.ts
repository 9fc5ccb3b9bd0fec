import type { ServerResponse } from 'node:http';
import type { NextFunction, Request, Response } from 'express';
import { runAppCode } from '../../core/express/next';
import { requestLocals } from '../../core/express/request-objects';
import { aResponse } from '../../core/response/reply';
import type { TokenWays } from '../../core/state/input';
import { withDescription, type Middleware } from '../../core/state/middleware';
import { stateOf, type State } from '../../core/state/state';
import * as is from '../../core/support/checks';
import { checkOptions, checkValue } from '../../core/support/options';
import { findToken, isLocalRequest, missingAuth, TOKEN_SOURCES } from './find-token';

export interface AuthenticateOptions<Found = unknown> extends TokenWays {
  /** Gives the user that a token belongs to, or nothing for a bad token. It may be async. */
  verify: (token: string, req: Request) => Found;
  /** Who a request from this machine runs as, with no token. Never use it behind a proxy. Default: off. */
  localUser?: unknown;
  /** Who CLI mode runs as. Default: whoever `--authToken` names, else a guest. */
  cliUser?: unknown;
}

export interface AuthMiddleware<User> extends Middleware {
  /** The user that this middleware found for the request. It throws `MissingAuth` for a guest. */
  readonly userOf: (res: ServerResponse) => User;
}

type UserIn<Found> = Exclude<Awaited<Found>, false | '' | 0 | null | undefined>;

const HTTP_TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

const aUser: is.Check = {
  expected: 'a user, as verify would return one',
  test: (value) => Boolean(value) && typeof value !== 'function' && typeof value !== 'boolean',
};

const checks: is.Checks<AuthenticateOptions> = {
  verify: is.func,
  from: is.someOf(TOKEN_SOURCES, 1),
  cookie: is.matching(HTTP_TOKEN, "a cookie's name"),
  scheme: is.matching(HTTP_TOKEN, "one word, such as 'Token'"),
  header: is.matching(HTTP_TOKEN, "a header's name"),
  localUser: aUser,
  cliUser: aUser,
};

type SentToken = Readonly<{ text: string; way: AuthenticateOptions }>;

function refuse(problem: string): never {
  throw new TypeError(`authenticate: ${problem}`);
}

function checkWay(options: unknown): AuthenticateOptions {
  checkOptions('authenticate', options, checks, ['verify']);
  const { from, cookie, scheme, header } = options as AuthenticateOptions;
  if (from && from.includes('cookie') !== Boolean(cookie))
    refuse("'cookie' in from and the cookie option go together; give both or neither");
  if (scheme && header) refuse('scheme is for Authorization, and header replaces that; give one of them');
  if ((scheme ?? header) && from?.includes('header') === false)
    refuse(`${scheme ? 'scheme' : 'header'} has no effect unless from has 'header'; add it`);
  return { ...(options as AuthenticateOptions) };
}

/** A name for each place where a way looks for its token. */
function placesOf({ from = TOKEN_SOURCES, cookie, scheme = 'Bearer', header }: TokenWays): string[] {
  const names = { query: '', envelope: '', header: (header ?? `${scheme} token`).toLowerCase(), cookie };
  return from.flatMap((source) => (names[source] === undefined ? [] : `${source} ${names[source]}`));
}

function checkWays(options: unknown): AuthenticateOptions[] {
  const ways = [options].flat().map(checkWay);
  if (ways.length === 0) refuse('the list is empty; give at least one way, such as [{ verify }]');
  const isShadowed = (way: TokenWays, at: number): boolean =>
    placesOf(way).every((place) => ways.slice(0, at).flatMap(placesOf).includes(place));
  const at = ways.findIndex(isShadowed);
  if (at >= 0)
    refuse(
      `way ${at + 1} looks only where an earlier way does; tell them apart with from, scheme, header or cookie`,
    );
  return ways;
}

/** The token of the first way that finds one. */
function firstToken(req: Request, state: State, ways: AuthenticateOptions[]): SentToken | undefined {
  for (const way of ways) {
    const text = findToken(req, state, way);
    if (text) return { text, way };
  }
  return undefined;
}

/**
 * Puts the user that the request's token names in `res.locals.user`. Without a good token that is `undefined`.
 * Of a list of ways, the first whose token is present decides.
 *
 * @example
 * router.use(authenticate([{ verify: checkJwt }, { header: 'X-API-Key', verify: checkKey }]));
 */
export function authenticate<Ways extends readonly AuthenticateOptions[] | []>(
  ways: Ways,
): AuthMiddleware<UserIn<ReturnType<Ways[number]['verify']>>>;
export function authenticate<Found>(options: AuthenticateOptions<Found>): AuthMiddleware<UserIn<Found>>;
export function authenticate(options: unknown = {}): AuthMiddleware<unknown> {
  const ways = checkWays(options);
  const localUser = ways.find((way) => way.localUser)?.localUser;
  const cliUser = ways.find((way) => way.cliUser)?.cliUser;
  const users = new WeakMap<ServerResponse, unknown>();

  function authenticate(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    const implied = state.cli ? cliUser : localUser && isLocalRequest(req, state) && localUser;
    const token = firstToken(req, state, ways);
    state.input.tokenWays = ways;
    if (token) state.input.token = { ...token, verdict: 'pending' };
    requestLocals(res).user = undefined;
    const findUser = (): unknown => implied || token?.way.verify(token.text, req);
    runAppCode(res, next, findUser, (user) => {
      if (token) state.input.token = { ...token, verdict: user ? 'accepted' : 'refused' };
      users.set(res, user);
      requestLocals(res).user = user || undefined;
      next();
    });
  }

  function userOf(res: ServerResponse): unknown {
    checkValue('userOf', 'its argument', res, aResponse);
    const user = users.get(res);
    if (!user) throw missingAuth(stateOf(res as Response));
    return user;
  }

  return withDescription(Object.assign(authenticate, { userOf }), { name: 'authenticate', tokens: ways });
}
