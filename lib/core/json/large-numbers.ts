// `JSON.parse` rounds an integer beyond 2^53. These functions get its digits back from the body's source.

import { COLON, COMMA, isClosingBracket, isOpeningBracket, QUOTE, stringEnd, unescapeKey } from './scan';

/**
 * The numbers beyond 2^53 in a JSON value, as they were written. For such a number it is the source. For an array or
 * an object it has only the items or properties that lead to one.
 */
export type LargeNumbers = string | Map<string | number, LargeNumbers>;

/** An array or an object that the scan is inside. */
interface Container {
  readonly parent: Container | undefined;
  /** The index of the current item. */
  index: number;
  /** Where the current key's opening quote is. It stays -1 in an array. */
  keyStart: number;
  found: Map<string | number, LargeNumbers> | undefined;
}

/** No number beyond 2^53 is shorter than `1e16`. */
const MIN_LENGTH = 4;

export const isLargeNumber = (value: unknown): value is number =>
  typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;

const startsNumber = (code: number): boolean => code === 0x2d || (code >= 0x30 && code <= 0x39);

/** In valid JSON, a number ends at a comma, a closing bracket, white space or the end. */
const continuesNumber = (code: number): boolean => (code > COMMA ? !isClosingBracket(code) : code === 0x2b);

function numberEnd(json: string, start: number): number {
  let end = start + 1;
  while (continuesNumber(json.charCodeAt(end))) end += 1;
  return end;
}

function containerIn(parent: Container | undefined): Container {
  return { parent, index: 0, keyStart: -1, found: undefined };
}

function currentKey(json: string, { index, keyStart }: Container): string | number {
  return keyStart < 0 ? index : unescapeKey(json.slice(keyStart + 1, stringEnd(json, keyStart)));
}

/** Notes a find at a container's current key. Of repeated keys the last counts, as in `JSON.parse`. */
function note(json: string, container: Container, found: LargeNumbers): void {
  if (!container.found) {
    container.found = new Map();
    if (container.parent) note(json, container.parent, container.found);
  }
  container.found.set(currentKey(json, container), found);
}

/** Finds the large numbers in the source of a valid JSON value, in one pass. */
export function findLargeNumbers(json: string): LargeNumbers | undefined {
  // The whole value counts as the first item of this one.
  const top = containerIn(undefined);
  let container = top;
  let lastStringStart = 0;
  for (let index = 0; index < json.length; index += 1) {
    const code = json.charCodeAt(index);
    if (code === QUOTE) {
      lastStringStart = index;
      index = stringEnd(json, index);
    } else if (startsNumber(code)) {
      const end = numberEnd(json, index);
      const source = end - index < MIN_LENGTH ? '' : json.slice(index, end);
      if (source && isLargeNumber(Number(source))) note(json, container, source);
      index = end - 1;
    } else if (code === COMMA) container.index += 1;
    else if (code === COLON) container.keyStart = lastStringStart;
    else if (isOpeningBracket(code)) container = containerIn(container);
    else if (isClosingBracket(code)) container = container.parent ?? top;
  }
  return top.found?.get(0);
}

/** The large numbers in one item or property. */
export function largeNumbersAt(
  numbers: LargeNumbers | undefined,
  key: string | number,
): LargeNumbers | undefined {
  return typeof numbers === 'object' ? numbers.get(key) : undefined;
}

/** A large number as a bigint, if it was written as an integer. A middleware may have changed it since it was parsed. */
export function asWritten(value: number, source: string): number | bigint {
  const hasItsDigits = /^-?\d+$/.test(source) && Number(source) === value;
  return hasItsDigits && Number.isFinite(value) ? BigInt(source) : value;
}
