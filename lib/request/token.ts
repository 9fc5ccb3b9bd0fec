import { parse } from 'cookie';
import type { Request } from 'express';
import type { ApiError } from '../errors/api-error';
import { errors } from '../errors/catalogue';
import type { TokenPlace, TokenWays } from '../state/input';
import { queryHasFields, type State } from '../state/state';
import { peek } from '../support/values';
import { fieldsOf } from './envelope-of';
import { isForm, mediaTypeOf } from './media-type';
import { isCrossOrigin } from './origin';
import { lastText, queryOf } from './query';

export const TOKEN_PLACES = ['query', 'envelope', 'header', 'cookie'] as const;

export const REST_PLACES = ['header', 'cookie'] as const;

/** The word after the scheme in `Authorization`, if the scheme is this one, or for any scheme. */
function credentials(req: Request, scheme?: string): string | undefined {
  const [, sent = '', token] = /^(\S+) +(\S+)$/.exec(req.headers.authorization ?? '') ?? [];
  return !scheme || sent.toLowerCase() === scheme.toLowerCase() ? token : undefined;
}

/** Whether the browser sent this with a method that needs no preflight, and it is not served as a plain GET. */
function isSimpleWrite(req: Request): boolean {
  // method-override keeps the method that was sent. After any other override, the browser's mode gives it away.
  const sent = peek(req, 'originalMethod') ?? req.method;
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

const FINDERS: Readonly<Record<TokenPlace, Finder>> = {
  query: (req, state) => lastText(queryOf(req, state), 'authToken'),
  envelope: (_req, state) => state.scope.fields?.envelopeToken,
  header: (req, _state, { header, scheme = 'Bearer' }) =>
    header ? req.headers[header.toLowerCase()]?.toString() : credentials(req, scheme),
  cookie: (req, state, { cookie: name }) =>
    name && req.headers.cookie && !mayBeForged(req, state) ? parse(req.headers.cookie)[name] : undefined,
};

/** The token in the first place that has one. */
export function findToken(req: Request, state: State, ways: TokenWays): string | undefined {
  for (const place of ways.from ?? (queryHasFields(state) ? TOKEN_PLACES : REST_PLACES)) {
    const token = FINDERS[place](req, state, ways);
    if (token) return token;
  }
  return undefined;
}

/** A challenge in RFC 6750's manner, which tells a client whose token was refused from one that sent none. */
export function challengeFor({ input }: State, isRefused = false): string {
  const { header, scheme = header ? 'ApiKey' : 'Bearer' } = input.tokenWays ?? {};
  const details = [
    ...(header ? [`header="${header}"`] : []),
    ...(isRefused || input.token?.verdict === 'refused' ? ['error="invalid_token"'] : []),
  ];
  return `${scheme} ${details.join(', ')}`.trim();
}

/** Long, with letters and digits, and with nothing that a sentence, a path or an address has. */
const RANDOM_LOOKING = /^(?=.*\d)(?=.*[a-z])[\w.~+=-]{16,}$|^(?=.*\d)[\w+/=]{32,}$/i;

/**
 * The tokens to keep out of texts and logs. The caller chooses a token, and could blank any word out with one. So
 * it counts only if `verify` accepted it, if `verify` failed on it and it is no plain word, or if it looks random.
 */
export function secretsOf(req: Request, state: State): string[] {
  const { token } = state.input;
  const isKnown =
    token?.verdict === 'accepted' || (token?.verdict === 'pending' && !/^\p{L}*$|\s/u.test(token.text));
  return [token?.text, fieldsOf(req, state).authToken, credentials(req)].filter(
    (text): text is string =>
      text !== undefined && ((isKnown && text === token.text) || RANDOM_LOOKING.test(text)),
  );
}

/** The error for a guest. It carries its challenge, for an app whose own error handler writes it. */
export function missingAuth(state: State): ApiError {
  return errors.MissingAuth({ headers: { 'WWW-Authenticate': challengeFor(state) } });
}
