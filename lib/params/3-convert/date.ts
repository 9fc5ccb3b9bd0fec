import type { Conversion } from '../conversion';

const ISO_DATE =
  /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.\d{1,9})?)?)(?:(Z)|([+ -])(\d\d)(?::?(\d\d))?)?)?$/i;

/** The form in which JavaScript writes dates, and so the one that most JSON has, with each part in its range. */
const USUAL_FORM =
  /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3])(?::[0-5]\d){2}(?:\.\d{3})?Z$/;

const refuse = (message: string): Conversion => ({ refusal: { rule: 'invalid_format', message } });

const NO_SUCH_DATE = refuse('is a date or a time that does not exist');

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

const twoDigits = (text: string, at: number): number =>
  (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
const leapYearsUpTo = (year: number): number =>
  Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);

/** Counting from the digits takes a fraction of the time of `new Date(text)` or `Date.UTC`. */
function fromUsualForm(text: string): Conversion {
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  const leapDays = leapYearsUpTo(month > 2 ? year : year - 1) - leapYearsUpTo(1969);
  const days = (year - 1970) * 365 + leapDays + (DAYS_BEFORE_MONTH[month - 1] ?? 0) + day - 1;
  const seconds = ((days * 24 + twoDigits(text, 11)) * 60 + twoDigits(text, 14)) * 60 + twoDigits(text, 17);
  const value = new Date(
    seconds * 1000 + (text.length > 20 ? twoDigits(text, 20) * 10 + text.charCodeAt(22) - 48 : 0),
  );
  return day < 29 || value.getUTCDate() === day ? { value } : NO_SUCH_DATE;
}

/** Reads ISO 8601. A day alone is midnight in UTC, as in JavaScript. `new Date` would guess at anything else. */
export function toDate(text: string): Conversion {
  if (USUAL_FORM.test(text)) return fromUsualForm(text);
  const [, day, time, utc, sign, hours, minutes = '00'] = ISO_DATE.exec(text) ?? [];
  if (!day) return refuse('must be an ISO 8601 date, such as 2026-03-01 or 2026-03-01T10:00:00Z');
  if (time && !utc && !sign) return refuse('has a time but no time zone; add Z, or an offset such as +01:00');

  // A plus sign that was not escaped in a query arrives as a space.
  const zone = hours ? `${sign === '-' ? '-' : '+'}${hours}:${minutes}` : 'Z';
  const value = new Date(`${day}T${time ?? '00:00'}${zone}`);
  // JavaScript would turn 30 February into 2 March.
  const exists = !Number.isNaN(value.getTime()) && new Date(day).getUTCDate() === Number(day.slice(8));
  return exists ? { value } : NO_SUCH_DATE;
}
