import { isUnread, MAX_READ, type FieldIssue } from '../../core/errors/issues';
import type { InputIssue } from '../../core/params/shape';
import { pathIds, prefixTest } from '../../core/support/path-ids';
import { andThen, groupBy } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import { adapterOf, runSchema, type Checked } from '../schemas/adapters';
import { valueAt } from '../schemas/read-issue';
import type { SchemaInput } from './input';

const COERCE_HINT = '; it was sent as text, and the coerce option can declare its type';

/** Our refusal of a text, in the app's words if it wrote a message for that into the schema. */
function reworded(issue: InputIssue, own: FieldIssue | undefined, schema: Schema): FieldIssue {
  const { shape } = issue;
  return shape && own && adapterOf(schema).isOwnMessage?.(own.message, shape)
    ? { ...issue, message: own.message }
    : issue;
}

/** What could not be converted has been reported, and the schema's complaint about it would only repeat that. */
function withoutRepeats(found: readonly FieldIssue[], unconverted: readonly InputIssue[]): FieldIssue[] {
  const isReported = prefixTest(unconverted.filter((issue) => !isUnread(issue)).map(({ path }) => path));
  const read = found.filter((issue) => !isUnread(issue));
  const fresh = read.filter(({ path }) => !isReported(path));
  // The complaints that were not among the issues that were read are among the others.
  const unreadRepeats = Math.max(0, unconverted.length - (read.length - fresh.length));
  return fresh.concat(found.slice(read.length + unreadRepeats));
}

function withHint(issue: FieldIssue, untyped: ReadonlySet<string>): FieldIssue {
  const needsHint = issue.rule === 'invalid' && untyped.has(String(issue.path[0])) && isTypeComplaint(issue);
  return needsHint ? { ...issue, message: issue.message + COERCE_HINT } : issue;
}

function issuesOf(schema: Schema, prepared: SchemaInput, found: readonly FieldIssue[] = []): FieldIssue[] {
  const untyped = new Set(prepared.untyped);
  const unconverted = prepared.issues;
  if (unconverted.length === 0) return found.map((issue) => withHint(issue, untyped));
  const idOf = pathIds();
  const byPath = groupBy(
    found.filter((issue) => !isUnread(issue)),
    ({ path }) => String(idOf(path)),
  );
  return unconverted
    .map((issue) => reworded(issue, byPath[idOf(issue.path)]?.[0], schema))
    .concat(withoutRepeats(found, unconverted).map((issue) => withHint(issue, untyped)));
}

/** The app's own messages stay whole, so only one that speaks of a type gets the hint. */
function isTypeComplaint({ message }: FieldIssue): boolean {
  return /\b(?:expected|number|integer|boolean|array|date)\b/i.test(message);
}

/** Puts the next reading in place of each text that a union has refused. Says whether there was any. */
function readOtherwise({ input, choices = [] }: SchemaInput, issues: readonly FieldIssue[]): boolean {
  if (choices.length === 0) return false;
  const idOf = pathIds();
  const refused = new Set(issues.map(({ path }) => idOf(path)));
  const open = choices.filter(({ path, others }) => others.length > 0 && refused.has(idOf(path)));
  for (const { path, others } of open) {
    const [holder, reading] = [valueAt(input, path.slice(0, -1)), others.shift()];
    if (typeof holder === 'object' && holder !== null) Reflect.set(holder, path.at(-1) ?? '', reading);
  }
  return open.length > 0;
}

export function checkInput(schema: Schema, prepared: SchemaInput): Checked | PromiseLike<Checked> {
  // The issues of all choices are read at once, so that the number of runs does not grow with the input.
  const listLimit = MAX_READ + (prepared.choices?.length ?? 0);
  return andThen(runSchema(schema, prepared.input, listLimit), (checked) => {
    if (checked.issues && readOtherwise(prepared, checked.issues)) return checkInput(schema, prepared);
    return checked.issues || prepared.issues.length > 0
      ? { value: undefined, issues: issuesOf(schema, prepared, checked.issues) }
      : checked;
  });
}
