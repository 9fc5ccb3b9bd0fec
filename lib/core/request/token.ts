import type { Request } from 'express';
import type { TokenWays } from '../state/input';
import type { State } from '../state/state';
import { fieldsOf } from './envelope-of';

/** The word after the scheme in `Authorization`, if the scheme is this one, or for any scheme. */
export function credentials(req: Request, scheme?: string): string | undefined {
  const [, sentScheme = '', token] = /^(\S+) +(\S+)$/.exec(req.headers.authorization ?? '') ?? [];
  if (!scheme) return token;
  return sentScheme.toLowerCase() === scheme.toLowerCase() ? token : undefined;
}

/** The `WWW-Authenticate` challenge for one strategy. */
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
export function challengeFor({ input: { token, tokenWays } }: State, isRejected = false): string {
  const strategies = [tokenWays ?? {}].flat();
  const challenges = [...new Set(strategies.map(challengeOf))];
  const wasTokenRejected = isRejected || token?.verdict === 'refused';
  if (!wasTokenRejected) return challenges.join(', ');

  const rejected = challengeOf(strategies.find((strategy) => strategy === token?.way) ?? strategies[0]);
  return challenges
    .map((challenge) => (challenge === rejected ? withInvalidToken(challenge) : challenge))
    .join(', ');
}

/** Long, with letters and digits, and with nothing that a sentence, a path or an address has. */
const RANDOM_LOOKING = /^(?=.*\d)(?=.*[a-z])[\w.~+=-]{16,}$|^(?=.*\d)[\w+/=]{32,}$/i;

const WORD_OR_SENTENCE = /^\p{L}*$|\s/u;

/** The request's token, if `verify` has accepted it, or has not finished with it and it is no plain word. */
function knownSecret({ input: { token } }: State): string | undefined {
  if (token?.verdict === 'accepted') return token.text;
  const mayBeValid = token?.verdict === 'pending' && !WORD_OR_SENTENCE.test(token.text);
  return mayBeValid ? token.text : undefined;
}

/**
 * The tokens to keep out of messages and logs. The caller chooses a token, and could blank any word out with one. So
 * it counts only if `verify` accepted it, if `verify` failed on it and it is no plain word, or if it looks random.
 */
export function secretsOf(req: Request, state: State): string[] {
  const known = knownSecret(state);
  const candidates = [state.input.token?.text, fieldsOf(req, state).authToken, credentials(req)];
  return candidates
    .filter((token) => token !== undefined)
    .filter((token) => token === known || RANDOM_LOOKING.test(token));
}
