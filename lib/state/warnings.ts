import { shorten } from '../support/values';
import type { State } from './state';

/** The library's own warnings. They start at 901 to leave the low numbers to apps. */
export const WARNINGS = {
  guess: 901,
  unknownKeys: 902,
  jsonpIgnored: 903,
  bodyIgnored: 904,
  roundedId: 905,
  overflow: 906,
} as const;

const MAX_WARNINGS = 20;

const MAX_LENGTH = 200;

export const OVERFLOW = { code: WARNINGS.overflow, text: 'More warnings were left out' };

export function addWarning(state: State, code: number, text: string): void {
  const warnings = (state.scope.warnings ??= []);
  const warning = { code, text: shorten(text, MAX_LENGTH) };
  if (warnings.some((earlier) => earlier.code === code && earlier.text === warning.text)) return;
  if (warnings.length < MAX_WARNINGS) warnings.push(warning);
  else warnings[MAX_WARNINGS - 1] = OVERFLOW;
}
