import type { FieldIssue } from '../../core/errors/issues';
import type { InputIssue } from '../../core/params/shape';
import { andThen, groupBy, type Path } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import { adapterOf, runSchema, type Checked } from '../schemas/adapters';
import { valueAt } from '../schemas/read-issue';
import type { SchemaInput } from './input';

const COERCE_HINT = '; it was sent as text, and the coerce option can declare its type';

const keyOf = (path: Path): string => JSON.stringify(path);

/** Our refusal of a text, in the app's words if it wrote a message for that into the schema. */
function reworded(issue: InputIssue, own: FieldIssue | undefined, schema: Schema): FieldIssue {
  const { shape } = issue;
  return shape && own && adapterOf(schema).isOwnMessage?.(own.message, shape)
    ? { ...issue, message: own.message }
    : issue;
}

function issuesOf(schema: Schema, prepared: SchemaInput, found: readonly FieldIssue[] = []): FieldIssue[] {
  const { issues: unconverted, untyped } = prepared;
  // What could not be converted has been reported, and the schema's complaint about it would only repeat that.
  const reported = new Set(unconverted.map(({ path }) => keyOf(path)));
  const byPath = groupBy(reported.size > 0 ? found : [], ({ path }) => keyOf(path));
  const isNew = ({ path }: FieldIssue): boolean =>
    !path.some((_key, at) => reported.has(keyOf(path.slice(0, at + 1))));
  return [
    ...unconverted.map((issue) => reworded(issue, byPath[keyOf(issue.path)]?.[0], schema)),
    ...found
      .filter(isNew)
      .map((issue) =>
        issue.rule === 'invalid' && untyped?.includes(String(issue.path[0])) && isTypeComplaint(issue)
          ? { ...issue, message: issue.message + COERCE_HINT }
          : issue,
      ),
  ];
}

/** The app's own messages stay whole, so only one that speaks of a type gets the hint. */
function isTypeComplaint({ message }: FieldIssue): boolean {
  return /\b(?:expected|number|integer|boolean|array|date)\b/i.test(message);
}

/** Puts the next reading in place of each text that a union has refused. Says whether there was any. */
function readOtherwise({ input, choices = [] }: SchemaInput, issues: readonly FieldIssue[]): boolean {
  const refused = new Set(issues.map(({ path }) => keyOf(path)));
  const open = choices.filter(({ path, others }) => others.length > 0 && refused.has(keyOf(path)));
  for (const { path, others } of open) {
    const [holder, reading] = [valueAt(input, path.slice(0, -1)), others.shift()];
    if (typeof holder === 'object' && holder !== null) Reflect.set(holder, path.at(-1) ?? '', reading);
  }
  return open.length > 0;
}

export function checkInput(schema: Schema, prepared: SchemaInput): Checked | PromiseLike<Checked> {
  return andThen(runSchema(schema, prepared.input), (checked) => {
    if (checked.issues && readOtherwise(prepared, checked.issues)) return checkInput(schema, prepared);
    return checked.issues || prepared.issues.length > 0
      ? { value: undefined, issues: issuesOf(schema, prepared, checked.issues) }
      : checked;
  });
}
