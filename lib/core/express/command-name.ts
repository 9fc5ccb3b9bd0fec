// Leans on `req.route.path`, and the pattern syntax of Express 4 and 5.

import type { Request } from 'express';
import type { State } from '../state/state';
import { memoize } from '../support/values';
import { respell } from './route-paths';
import type { Route } from './route-table';

/** One segment of a route's path pattern, in the syntax of Express 4 or 5. */
interface PatternSegment {
  /** In lower case. Undefined where the segment is not fixed text. */
  readonly literal: string | undefined;
  readonly parameter: boolean;
  readonly optional: boolean;
  readonly many: boolean;
}

interface PlainForm {
  readonly name: string;
  readonly pattern: RegExp;
}

/** Bounds the backtracking on a hostile path. */
const MAX_SEGMENTS = 32;

function parsePattern(pattern: string): PatternSegment[] {
  let openGroups = 0;
  const pieces = pattern
    .replace(/\([^)]*\)/g, (expression) => (/\.[*+]/.test(expression) ? '*' : ''))
    .split('/');
  return pieces.flatMap((piece) => {
    const optional = openGroups > 0 || /^\{|\?$|^\*$/.test(piece);
    openGroups += piece.split('{').length - piece.split('}').length;
    const text = piece.replace(/[{}]/g, '');
    if (text === '') return [];
    const literal = /[:*?+\\]|\{.+\}/.test(piece) ? undefined : text.toLowerCase();
    return { literal, parameter: /^[:*]/.test(text), optional, many: text.includes('*') };
  });
}

/** Empty for a route that takes no parameters, or whose pattern is a regular expression. */
const patternsOf = memoize((route: Route): PatternSegment[][] => {
  const paths = [route.path].flat(Infinity).filter((path) => typeof path === 'string');
  return paths.some((path) => /[:*]/.test(path)) ? paths.map(parsePattern) : [];
});

/** How many segments stand before the trailing parameters, if the parts match the segments from `at`. */
function countKept(parts: PatternSegment[], segments: string[], at: number, kept = at): number | undefined {
  const [part, ...rest] = parts;
  if (!part) return at === segments.length ? kept : undefined;
  const fits = part.literal === undefined || part.literal === segments[at]?.toLowerCase();
  const most = fits ? Math.min(segments.length - at, part.many ? Infinity : 1) : 0;
  for (let taken = most; taken >= (part.optional ? 0 : 1); taken -= 1) {
    const count = countKept(rest, segments, at + taken, taken && !part.parameter ? at + taken : kept);
    if (count !== undefined) return count;
  }
  return undefined;
}

/** Most routes are fixed words and then plain parameters. Matching just those speeds up the "small GET" load. */
const plainFormOf = memoize(({ path }: Route): PlainForm | null => {
  const [, words, parameters = ''] =
    (typeof path === 'string' && /^((?:\/[\w-]+)+)((?:\/:\w+)*)$/.exec(path)) || [];
  if (!words) return null;
  return {
    name: words.slice(1),
    pattern: new RegExp(`^${words}${parameters.replace(/:\w+/g, '[^/?#\\\\]+')}(?:\\?|$)`),
  };
});

function segmentsOf(path: string): string[] {
  return path.split('/').filter(Boolean);
}

/** Called from inside a route, to learn exactly where that route's own part of the path begins. */
export function noteRoute(req: Request, state: State): void {
  state.routing.route = req.route;
  state.routing.routeBase = req.baseUrl;
}

/** The path below the mount, without the trailing segments that the route took as parameters. */
export function commandName(req: Request, state: State): string {
  const route = req.route as Route | undefined;
  if (!route || state.routing.unrouted) return '';
  const mount = state.scope.mount ?? req.baseUrl;
  const plain = req.baseUrl === mount && plainFormOf(route);
  if (plain && plain.pattern.test(req.url)) return plain.name;

  // The whole path is matched, since the pattern of a route on the app itself includes the mount.
  const skipped = segmentsOf(mount).length;
  const spelt = respell(segmentsOf(req.baseUrl + req.path), route, req.app);
  const patterns = patternsOf(route);
  if (patterns.length === 0) return spelt.slice(skipped).join('/');
  const segments = spelt.slice(0, skipped + MAX_SEGMENTS);
  const first = state.routing.route === route ? segmentsOf(state.routing.routeBase ?? '').length : skipped;
  for (let step = 0; step <= segments.length; step += 1) {
    const start = (first + step) % (segments.length + 1);
    for (const parts of patterns) {
      const kept = countKept(parts, segments, start);
      if (kept !== undefined) return segments.slice(skipped, kept).join('/');
    }
  }
  return segments.slice(skipped).join('/');
}
