import { parse } from 'cookie';
import type { Request } from 'express';
import { errors, type ApiError } from '../../core/errors/catalogue';
import { fieldsOf } from '../../core/request/envelope-of';
import { isCrossOrigin, isForm, isOtherHost, mediaTypeOf } from '../../core/request/headers';
import { lastText, queryOf } from '../../core/request/query';
import { challengeFor, credentials } from '../../core/request/token';
import type { TokenSource, TokenWays } from '../../core/state/input';
import { queryHasFields, type State } from '../../core/state/state';
import { safeGet } from '../../core/support/values';

export const TOKEN_SOURCES = ['query', 'envelope', 'header', 'cookie'] as const;

export const REST_SOURCES = ['header', 'cookie'] as const;

/** Whether the browser sent this with a method that needs no preflight, and it is not served as a plain GET. */
function isSimpleWrite(req: Request): boolean {
  // method-override keeps the method that was sent. After any other override, the browser's mode gives it away.
  const sent = safeGet(req, 'originalMethod') ?? req.method;
  if (sent === 'POST') return true;
  if (req.method === 'GET' || req.method === 'HEAD') return false;
  const mode = req.headers['sec-fetch-mode'];
  return sent === 'GET' || sent === 'HEAD' || mode === 'navigate' || mode === 'no-cors';
}

/** Whether another site could have had the browser send this, cookies included, without asking the server. */
function mayBeForged(req: Request, state: State): boolean {
  if (fieldsOf(req, state).jsonp !== undefined) return true;
  if (!isSimpleWrite(req) || state.scope.trustedOrigin || !isCrossOrigin(req)) return false;
  const { type } = mediaTypeOf(req);
  return type === '' || type === 'text/plain' || isForm(type);
}

type Finder = (req: Request, state: State, ways: TokenWays) => string | null | undefined;

const FINDERS: Readonly<Record<TokenSource, Finder>> = {
  query: (req, state) => lastText(queryOf(req, state), 'authToken'),
  envelope: (_req, state) => state.scope.fields?.envelopeToken,
  header: (req, _state, { header, scheme = 'Bearer' }) =>
    header ? req.headers[header.toLowerCase()]?.toString() : credentials(req, scheme),
  cookie: (req, state, { cookie: name }) =>
    name && req.headers.cookie && !mayBeForged(req, state) ? parse(req.headers.cookie)[name] : undefined,
};

/** The token in the first place that has one. */
export function findToken(req: Request, state: State, ways: TokenWays): string | undefined {
  for (const place of ways.from ?? (queryHasFields(state) ? TOKEN_SOURCES : REST_SOURCES)) {
    const token = FINDERS[place](req, state, ways);
    if (token) return token;
  }
  return undefined;
}

/** The error for a guest. It carries its challenge, for an app whose own error handler writes it. */
export function missingAuth(state: State): ApiError {
  return errors.MissingAuth({ headers: { 'WWW-Authenticate': challengeFor(state) } });
}

const LOOPBACK_ADDRESS = /^(?:(?:::ffff:)?127\.[\d.]+|::1)$/;
const LOOPBACK_HOST = /^(?:localhost|127(?:\.\d{1,3}){3}|\[::1\])(?::\d+)?$/i;
const FORWARDING_HEADER = /forwarded|^via$|^x-(?:original|envoy)-|-ip$/;

/**
 * Whether the request comes from a program on this machine, and on its own behalf. A proxy is on loopback too,
 * and so is a browser that shows another site's page, or whose DNS was made to point here.
 */
export function isLocalRequest(req: Request, state: State): boolean {
  const { host = '', origin, referer } = req.headers;
  return (
    LOOPBACK_ADDRESS.test(req.socket.remoteAddress ?? '') &&
    LOOPBACK_HOST.test(host) &&
    !Object.keys(req.headers).some((name) => FORWARDING_HEADER.test(name)) &&
    fieldsOf(req, state).jsonp === undefined &&
    !isCrossOrigin(req) &&
    ![origin, referer].some((url) => url !== undefined && isOtherHost(url, req))
  );
}
