import { parse } from 'cookie';
import type { Request } from 'express';
import type { ApiError } from '../errors/api-error';
import { errors, INVALID_TOKEN } from '../errors/catalogue';
import { queryHasFields, type State } from '../state/state';
import { peek } from '../support/values';
import { fieldsOf } from './envelope-of';
import { isForm, mediaTypeOf } from './media-type';
import { isCrossOrigin } from './origin';
import { queryOf } from './query';

export const TOKEN_PLACES = ['query', 'envelope', 'header', 'cookie'] as const;

export type TokenPlace = (typeof TOKEN_PLACES)[number];

export const REST_PLACES = ['header', 'cookie'] as const;

export function defaultPlaces(state: State): readonly TokenPlace[] {
  return queryHasFields(state) ? TOKEN_PLACES : REST_PLACES;
}

function bearerToken(req: Request): string | undefined {
  return /^Bearer +(\S+)$/i.exec(req.headers.authorization ?? '')?.[1];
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

type Finder = (req: Request, state: State, cookie: string | undefined) => string | null | undefined;

const FINDERS: Readonly<Record<TokenPlace, Finder>> = {
  query: (req, state) => queryOf(req, state).get('authToken'),
  envelope: (_req, state) => state.scope.fields?.envelopeToken,
  header: bearerToken,
  cookie: (req, state, name) =>
    name && req.headers.cookie && !mayBeForged(req, state) ? parse(req.headers.cookie)[name] : undefined,
};

/** The token in the first of these places that has one. */
export function findToken(
  req: Request,
  state: State,
  places: readonly TokenPlace[],
  cookie: string | undefined,
): string | undefined {
  for (const place of places) {
    const token = FINDERS[place](req, state, cookie);
    if (token) return token;
  }
  return undefined;
}

/** RFC 6750's challenge, which tells a client whose token was refused from one that sent none. */
export function challengeFor({ input }: State): string {
  return input.token?.verdict === 'refused' ? INVALID_TOKEN : 'Bearer';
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
  return [token?.text, fieldsOf(req, state).authToken, bearerToken(req)].filter(
    (text): text is string =>
      text !== undefined && ((isKnown && text === token.text) || RANDOM_LOOKING.test(text)),
  );
}

/** The error for a guest. It carries its challenge, for an app whose own error handler writes it. */
export function missingAuth(state: State): ApiError {
  return errors.MissingAuth({ headers: { 'WWW-Authenticate': challengeFor(state) } });
}
