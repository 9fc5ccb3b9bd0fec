// The options of `authenticate`. Each set of them is one strategy: where a token is, and how to verify it.

import type { Request } from 'express';
import type { TokenSource, TokenWays } from '../../core/state/input';
import * as is from '../../core/support/checks';
import { checkOptions } from '../../core/support/options';
import { TOKEN_SOURCES } from './find-token';

export interface AuthenticateOptions<Found = unknown> extends TokenWays {
  /** Gives the user that a token belongs to, or nothing for a bad token. It may be async. */
  verify: (token: string, req: Request) => Found;
  /**
   * With `'guest'`, a token's error or a 401 from `verify` leaves the caller a guest, and `requireUser` responds with
   * it. Default: whatever `verify` throws is sent at once.
   */
  onBadToken?: 'guest';
  /** Who a request from this machine runs as, with no token. Never use it behind a proxy. Default: off. */
  localUser?: unknown;
  /** Who CLI mode runs as. Default: whoever `--authToken` names, else a guest. */
  cliUser?: unknown;
}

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
  onBadToken: is.matching(/^guest$/, "'guest', or left out"),
  localUser: aUser,
  cliUser: aUser,
};

function misuse(problem: string): TypeError {
  return new TypeError(`authenticate: ${problem}`);
}

/** Throws for options that contradict each other. */
function checkTokenLocation({ from, cookie, scheme, header }: TokenWays): void {
  if (from && from.includes('cookie') !== Boolean(cookie)) {
    throw misuse("'cookie' in from and the cookie option go together; give both or neither");
  }
  if (scheme && header)
    throw misuse('scheme is for Authorization, and header replaces that; give one of them');

  const readsHeader = !from || from.includes('header');
  if (readsHeader) return;
  if (scheme) throw misuse("scheme has no effect unless from has 'header'; add it");
  if (header) throw misuse("header has no effect unless from has 'header'; add it");
}

function parseStrategy(options: unknown): AuthenticateOptions {
  checkOptions('authenticate', options, checks, ['verify']);
  checkTokenLocation(options as AuthenticateOptions);
  return { ...(options as AuthenticateOptions) };
}

/** A string for each place where a strategy looks for its token, to compare it with other strategies. */
function locationsOf({ from = TOKEN_SOURCES, cookie, scheme = 'Bearer', header }: TokenWays): string[] {
  const locations: Record<TokenSource, string | undefined> = {
    query: 'query',
    envelope: 'envelope',
    header: `header ${(header ?? `${scheme} token`).toLowerCase()}`,
    cookie: cookie && `cookie ${cookie}`,
  };
  return from.flatMap((source) => locations[source] ?? []);
}

/** The first strategy that finds a token decides, so one that looks nowhere new would never be used. */
function checkEachIsReachable(strategies: readonly TokenWays[]): void {
  const earlierLocations: string[] = [];
  for (const [index, strategy] of strategies.entries()) {
    const locations = locationsOf(strategy);
    if (locations.every((location) => earlierLocations.includes(location))) {
      throw misuse(
        `way ${index + 1} looks only where an earlier way does; tell them apart with from, scheme, header or cookie`,
      );
    }
    earlierLocations.push(...locations);
  }
}

/** Checks the argument of `authenticate`, which is one strategy or a list, and returns a list of copies. */
export function parseStrategies(options: unknown): AuthenticateOptions[] {
  const strategies = [options].flat().map(parseStrategy);
  if (strategies.length === 0) throw misuse('the list is empty; give at least one way, such as [{ verify }]');
  checkEachIsReachable(strategies);
  return strategies;
}
