import { shorten, unicodeEscape } from '../support/values';

const MAX_LOGGED = 2000;

const CONTROL_CHARACTER = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** A string of bounded length that can neither start a new log line nor drive the terminal. */
export function asLogLine(text: string): string {
  return shorten(text, MAX_LOGGED).replace(CONTROL_CHARACTER, unicodeEscape);
}
