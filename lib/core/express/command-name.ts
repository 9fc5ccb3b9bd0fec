// Works out the `command` of a response, such as `wiki/get` for `/json/wiki/get/Home`. Relies on `req.route.path`.

import type { Request } from 'express';
import type { State } from '../state/state';
import { memoize } from '../support/values';
import { respell } from './route-paths';
import { endOfWords, patternsOf, type Pattern } from './route-patterns';
import type { Route } from './route-table';

/** Bounds the backtracking on a hostile path. */
const MAX_SEGMENTS = 32;

/** A route of fixed words and then plain parameters, as most are. */
interface PlainRoute {
  readonly command: string;
  /** Matches a URL that has the words in the app's own letter case. */
  readonly urlPattern: RegExp;
}

const WORDS_THEN_PARAMETERS = /^((?:\/[\w-]+)+)((?:\/:\w+)*)$/;

/** Knowing the command of a plain route beforehand speeds up the "small GET" load. */
const plainRouteOf = /* @__PURE__ */ memoize(({ path }: Route): PlainRoute | null => {
  const match = typeof path === 'string' ? WORDS_THEN_PARAMETERS.exec(path) : null;
  if (!match) return null;
  const [, words = '', parameters = ''] = match;
  const anyValues = parameters.replace(/:\w+/g, '[^/?#\\\\]+');
  return { command: words.slice(1), urlPattern: new RegExp(`^${words}${anyValues}(?:\\?|$)`) };
});

function segmentsOf(path: string): string[] {
  return path.split('/').filter(Boolean);
}

/** Notes where the running route's own part of the path begins, which Express forgets when an error leaves its router. */
export function noteRoute(req: Request, state: State): void {
  state.routing.route = req.route;
  state.routing.routeBase = req.baseUrl;
}

/** The index at which a path's trailing parameters begin. The route's pattern is tried at `likelyStart` first. */
function startOfParameters(
  segments: readonly string[],
  patterns: readonly Pattern[],
  likelyStart: number,
): number {
  const startCount = segments.length + 1;
  for (let offset = 0; offset < startCount; offset += 1) {
    for (const pattern of patterns) {
      const end = endOfWords(pattern, segments, (likelyStart + offset) % startCount);
      if (end !== undefined) return end;
    }
  }
  return segments.length;
}

function commandOfAnyRoute(req: Request, route: Route, mount: string, { routing }: State): string {
  // The whole path is matched, since the pattern of a route on the app itself includes the mount.
  const path = respell(segmentsOf(req.baseUrl + req.path), route, req.app);
  const mountLength = segmentsOf(mount).length;
  const patterns = patternsOf(route);
  if (patterns.length === 0) return path.slice(mountLength).join('/');

  const segments = path.slice(0, mountLength + MAX_SEGMENTS);
  const likelyStart = routing.route === route ? segmentsOf(routing.routeBase ?? '').length : mountLength;
  return segments.slice(mountLength, startOfParameters(segments, patterns, likelyStart)).join('/');
}

/** The path below the mount, without the trailing segments that the route took as parameters. */
export function commandName(req: Request, state: State): string {
  const route = req.route as Route | undefined;
  if (!route || state.routing.unrouted) return '';
  const mount = state.scope.mount ?? req.baseUrl;
  const plainRoute = req.baseUrl === mount ? plainRouteOf(route) : null;
  if (plainRoute?.urlPattern.test(req.url)) return plainRoute.command;
  return commandOfAnyRoute(req, route, mount, state);
}
