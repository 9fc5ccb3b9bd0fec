import { parse } from 'cookie';
import type { Request } from 'express';
import { fieldsOf } from '../../core/request/envelope-of';
import { isCrossOrigin, isForm, mediaTypeOf } from '../../core/request/headers';
import { lastSentString, queryOf } from '../../core/request/query';
import { credentials } from '../../core/request/token';
import type { TokenSource, TokenWays } from '../../core/state/input';
import { queryHasFields, type State } from '../../core/state/state';
import { safeGet } from '../../core/support/values';

/** Where a token is looked for by default, in this order. */
export const TOKEN_SOURCES = ['query', 'envelope', 'header', 'cookie'] as const;

/** The default under REST conventions, where the query and the body belong to the app. */
export const REST_SOURCES = ['header', 'cookie'] as const;

/** Whether the browser sent this with a method that needs no preflight, and it is not served as a plain GET. */
function isSimpleWrite(req: Request): boolean {
  // method-override keeps the method that was sent. After any other override, the browser's mode gives it away.
  const sentMethod = safeGet(req, 'originalMethod') ?? req.method;
  if (sentMethod === 'POST') return true;
  if (req.method === 'GET' || req.method === 'HEAD') return false;
  if (sentMethod === 'GET' || sentMethod === 'HEAD') return true;
  const mode = req.headers['sec-fetch-mode'];
  return mode === 'navigate' || mode === 'no-cors';
}

/** Whether another site could have had the browser send this, cookies included, without asking the server. */
function mayBeForged(req: Request, state: State): boolean {
  if (fieldsOf(req, state).jsonp !== undefined) return true;
  if (!isSimpleWrite(req)) return false;
  if (state.scope.trustedOrigin || !isCrossOrigin(req)) return false;
  // A browser sends these types of body to another origin without a preflight.
  const { type } = mediaTypeOf(req);
  const isPlain = type === '' || type === 'text/plain';
  return isPlain || isForm(type);
}

function tokenInHeader(req: Request, { header, scheme = 'Bearer' }: TokenWays): string | null | undefined {
  return header ? req.headers[header.toLowerCase()]?.toString() : credentials(req, scheme);
}

function tokenInCookie(req: Request, state: State, { cookie: name }: TokenWays): string | undefined {
  const cookies = req.headers.cookie;
  if (!name || !cookies) return undefined;
  return mayBeForged(req, state) ? undefined : parse(cookies)[name];
}

type Finder = (req: Request, state: State, strategy: TokenWays) => string | null | undefined;

const FINDERS: Readonly<Record<TokenSource, Finder>> = {
  query: (req, state) => lastSentString(queryOf(req, state), 'authToken') ?? state.scope.queryToken,
  envelope: (_req, state) => state.scope.fields?.envelopeToken,
  header: (req, _state, strategy) => tokenInHeader(req, strategy),
  cookie: tokenInCookie,
};

/** The token in the first of a strategy's sources that has one. */
export function findToken(req: Request, state: State, strategy: TokenWays): string | undefined {
  const sources = strategy.from ?? (queryHasFields(state) ? TOKEN_SOURCES : REST_SOURCES);
  for (const source of sources) {
    const token = FINDERS[source](req, state, strategy);
    if (token) return token;
  }
  return undefined;
}
