import type { Conversion } from '../conversion';

const ISO_DATE =
  /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.\d{1,9})?)?)(?:(Z)|([+ -])(\d\d)(?::?(\d\d))?)?)?$/i;

const refuse = (message: string): Conversion => ({ refusal: { rule: 'invalid_format', message } });

/** Reads ISO 8601. A day alone is midnight in UTC, as in JavaScript. `new Date` would guess at anything else. */
export function toDate(text: string): Conversion {
  const [, day, time, utc, sign, hours, minutes = '00'] = ISO_DATE.exec(text) ?? [];
  if (!day) return refuse('must be an ISO 8601 date, such as 2026-03-01 or 2026-03-01T10:00:00Z');
  if (time && !utc && !sign) return refuse('has a time but no time zone; add Z, or an offset such as +01:00');

  // A plus sign that was not escaped in a query arrives as a space.
  const zone = hours ? `${sign === '-' ? '-' : '+'}${hours}:${minutes}` : 'Z';
  const value = new Date(`${day}T${time ?? '00:00'}${zone}`);
  // JavaScript would turn 30 February into 2 March.
  const exists = !Number.isNaN(value.getTime()) && new Date(day).toISOString().startsWith(day);
  return exists ? { value } : refuse('is a date or a time that does not exist');
}
