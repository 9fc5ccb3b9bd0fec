import { invalidFormat, type Conversion } from './conversion';

const ISO_DATE =
  /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.\d{1,9})?)?)(?:(Z)|([+ -])(\d\d)(?::?(\d\d))?)?)?$/i;

/** The format in which JavaScript writes dates, and so the one that most JSON has, with each number in its range. */
const USUAL_FORMAT =
  /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3])(?::[0-5]\d){2}(?:\.\d{3})?Z$/;

const reject = (message: string): Conversion => ({ rejection: invalidFormat(message) });

const NO_SUCH_DATE = reject('is a date or a time that does not exist');

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
const CODE_OF_ZERO = 48;

function digitAt(string: string, index: number): number {
  return string.charCodeAt(index) - CODE_OF_ZERO;
}

function twoDigitsAt(string: string, index: number): number {
  return digitAt(string, index) * 10 + digitAt(string, index + 1);
}

function leapYearsUpTo(year: number): number {
  return Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);
}

/** Reads `2026-03-01T10:00:00.000Z` digit by digit, which is faster than `new Date(string)` on the "dated POST" load. */
function fromUsualFormat(string: string): Conversion {
  const year = twoDigitsAt(string, 0) * 100 + twoDigitsAt(string, 2);
  const month = twoDigitsAt(string, 5);
  const day = twoDigitsAt(string, 8);
  const hasMilliseconds = string.length > 20;
  const milliseconds = hasMilliseconds ? twoDigitsAt(string, 20) * 10 + digitAt(string, 22) : 0;

  // Each of these counts from the start of 1970.
  const leapDays = leapYearsUpTo(month > 2 ? year : year - 1) - leapYearsUpTo(1969);
  const days = (year - 1970) * 365 + leapDays + (DAYS_BEFORE_MONTH[month - 1] ?? 0) + day - 1;
  const hours = days * 24 + twoDigitsAt(string, 11);
  const minutes = hours * 60 + twoDigitsAt(string, 14);
  const seconds = minutes * 60 + twoDigitsAt(string, 17);

  const date = new Date(seconds * 1000 + milliseconds);
  const dayExists = day < 29 || date.getUTCDate() === day;
  return dayExists ? { value: date } : NO_SUCH_DATE;
}

/** Reads ISO 8601. A day alone is midnight in UTC, as in JavaScript. `new Date` would guess at anything else. */
export function toDate(string: string): Conversion {
  if (USUAL_FORMAT.test(string)) return fromUsualFormat(string);
  const [, day, time, utc, sign, hours, minutes = '00'] = ISO_DATE.exec(string) ?? [];
  if (!day) return reject('must be an ISO 8601 date, such as 2026-03-01 or 2026-03-01T10:00:00Z');
  const hasZone = utc ?? sign;
  if (time && !hasZone) return reject('has a time but no time zone; add Z, or an offset such as +01:00');

  // A plus sign that was not escaped in a query arrives as a space.
  const zoneSign = sign === '-' ? '-' : '+';
  const zone = hours ? `${zoneSign}${hours}:${minutes}` : 'Z';
  const date = new Date(`${day}T${time ?? '00:00'}${zone}`);
  if (Number.isNaN(date.getTime())) return NO_SUCH_DATE;

  // JavaScript would turn 30 February into 2 March.
  const dayExists = new Date(day).getUTCDate() === Number(day.slice(8));
  return dayExists ? { value: date } : NO_SUCH_DATE;
}
