import type { Request } from 'express';
import type { TokenWays } from '../state/input';
import type { State } from '../state/state';
import { fieldsOf } from './envelope-of';

/** The word after the scheme in `Authorization`, if the scheme is this one, or for any scheme. */
export function credentials(req: Request, scheme?: string): string | undefined {
  const [, sent = '', token] = /^(\S+) +(\S+)$/.exec(req.headers.authorization ?? '') ?? [];
  return !scheme || sent.toLowerCase() === scheme.toLowerCase() ? token : undefined;
}

function challengeOf({ header, scheme = header ? 'ApiKey' : 'Bearer' }: TokenWays = {}): string {
  if (header) return `${scheme} header="${header}"`;
  // RFC 7617 requires a realm, and some clients send no credentials without one.
  return scheme.toLowerCase() === 'basic' ? `${scheme} realm="api"` : scheme;
}

function withInvalidToken(challenge: string): string {
  const hasParameter = challenge.includes(' ');
  return `${challenge}${hasParameter ? ',' : ''} error="invalid_token"`;
}

/** A challenge for each strategy. As in RFC 6750, it tells a client whose token was rejected from one that sent none. */
export function challengeFor({ input: { token, tokenWays } }: State, isRefused = false): string {
  const ways = [tokenWays ?? {}].flat();
  const challenges = [...new Set(ways.map(challengeOf))];
  if (!isRefused && token?.verdict !== 'refused') return challenges.join(', ');

  const rejected = challengeOf(ways.find((way) => way === token?.way) ?? ways[0]);
  return challenges
    .map((challenge) => (challenge === rejected ? withInvalidToken(challenge) : challenge))
    .join(', ');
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
