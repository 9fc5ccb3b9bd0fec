// Matches a request's path against a route's pattern, to learn which segments were parameters. Relies on the pattern
// syntax of Express 4 and 5.

import { memoize } from '../support/values';
import type { Route } from './route-table';

/** One segment of a route's path pattern. */
interface PatternSegment {
  /** Its fixed text, in lower case. Undefined where it has a parameter or an optional part. */
  readonly word: string | undefined;
  readonly isParameter: boolean;
  readonly isOptional: boolean;
  readonly isWildcard: boolean;
}

export type Pattern = readonly PatternSegment[];

/** Express 4 allows a regular expression after a parameter. All that matters here is whether it can take slashes. */
function withoutExpressions(path: string): string {
  return path.replace(/\([^()]*\)/g, (expression) => (/\.[*+]/.test(expression) ? '*' : ''));
}

const countOf = (mark: string, text: string): number => text.split(mark).length - 1;

function parsePattern(path: string): Pattern {
  const pattern: PatternSegment[] = [];
  // Express 5 puts braces around an optional part, which may span several segments.
  let openBraces = 0;
  for (const segment of withoutExpressions(path).split('/')) {
    const isOptional = openBraces > 0 || segment.startsWith('{') || segment.endsWith('?') || segment === '*';
    openBraces += countOf('{', segment) - countOf('}', segment);
    const text = segment.replace(/[{}]/g, '');
    if (text === '') continue;
    const isFixed = !/[:*?+\\]|\{[^{}]+\}/.test(segment);
    pattern.push({
      word: isFixed ? text.toLowerCase() : undefined,
      isParameter: /^[:*]/.test(text),
      isOptional,
      isWildcard: text.includes('*'),
    });
  }
  return pattern;
}

/** The patterns of a route. There are none if it takes no parameters, or if its path is a regular expression. */
export const patternsOf = /* @__PURE__ */ memoize((route: Route): Pattern[] => {
  const paths = [route.path].flat(Infinity).filter((path) => typeof path === 'string');
  const takesParameters = paths.some((path) => /[:*]/.test(path));
  return takesParameters ? paths.map(parsePattern) : [];
});

/**
 * Matches a pattern against the segments from `start` on, and gives the index after the last one that is no parameter.
 * Undefined if it does not match. `end` is that index so far.
 */
export function endOfWords(
  pattern: Pattern,
  segments: readonly string[],
  start: number,
  end = start,
): number | undefined {
  const [first, ...rest] = pattern;
  if (!first) return start === segments.length ? end : undefined;

  const fits = first.word === undefined || first.word === segments[start]?.toLowerCase();
  const mostTaken = fits ? Math.min(segments.length - start, first.isWildcard ? Infinity : 1) : 0;
  const leastTaken = first.isOptional ? 0 : 1;
  for (let taken = mostTaken; taken >= leastTaken; taken -= 1) {
    const tookWord = taken > 0 && !first.isParameter;
    const found = endOfWords(rest, segments, start + taken, tookWord ? start + taken : end);
    if (found !== undefined) return found;
  }
  return undefined;
}
