import type { Warning } from '../formats/format';
import { shorten, unicodeEscape } from '../support/values';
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

/** Proxies commonly allow 4 KiB for all of a response's headers. */
const MAX_HEADER_LENGTH = 2000;

export const WARNINGS_HEADER = 'X-Envelope-Warnings';

const OVERFLOW = { code: WARNINGS.overflow, text: 'More warnings were left out' };

/** A header can hold only ASCII. */
const asciiJsonOf = (warnings: readonly Warning[]): string =>
  JSON.stringify(warnings).replace(/[^ -~]/g, unicodeEscape);

/** Keeps the header in step with the warnings, so that they reach the client whoever writes the response. */
export function showWarnings({ res, scope: { warnings } }: State): void {
  if (res.headersSent) return;
  if (!warnings) return res.removeHeader(WARNINGS_HEADER);
  let header = asciiJsonOf(warnings);
  for (let kept = warnings.length - 1; header.length > MAX_HEADER_LENGTH; kept -= 1) {
    header = asciiJsonOf([...warnings.slice(0, kept), OVERFLOW]);
  }
  res.setHeader(WARNINGS_HEADER, header);
}

/** Warnings name parameters, so paranoia hides them with an error's text. */
export function dropWarnings(state: State): void {
  state.scope.warnings = undefined;
  showWarnings(state);
}

/** Adds a warning, unless the response has it already. Beyond the limit, the last one says that more were left out. */
export function addWarning(state: State, code: number, text: string): void {
  const warnings = (state.scope.warnings ??= []);
  if (warnings.includes(OVERFLOW)) return;
  const warning = { code, text: shorten(text, MAX_LENGTH) };
  if (warnings.some((earlier) => earlier.code === code && earlier.text === warning.text)) return;
  if (warnings.length < MAX_WARNINGS) warnings.push(warning);
  else warnings[MAX_WARNINGS - 1] = OVERFLOW;
  showWarnings(state);
}
