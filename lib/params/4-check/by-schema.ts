import type { StandardSchemaV1 } from '@standard-schema/spec';
import { runSchema, type Checked } from '../../schemas/adapters';
import type { FieldIssue } from '../../schemas/field-issue';
import { andThen, type Path } from '../../support/values';
import type { SchemaInput } from '../3-convert/for-schema';

const COERCE_HINT = '; it was sent as text, and the coerce option can declare its type';

const keyOf = (path: Path): string => JSON.stringify(path);

function issuesOf(
  { issues: unconverted, unlearnt }: SchemaInput,
  { issues: found = [] }: Checked,
): FieldIssue[] {
  // What could not be converted has been reported, and the schema's complaint about it would only repeat that.
  const reported = new Set(unconverted.map(({ path }) => keyOf(path)));
  const isNew = ({ path }: FieldIssue): boolean =>
    !path.some((_key, at) => reported.has(keyOf(path.slice(0, at + 1))));
  return [
    ...unconverted,
    ...found
      .filter(isNew)
      .map((issue) =>
        issue.rule === 'invalid' && unlearnt?.includes(String(issue.path[0])) && isTypeComplaint(issue)
          ? { ...issue, message: issue.message + COERCE_HINT }
          : issue,
      ),
  ];
}

/** The app's own messages stay whole, so only one that speaks of a type gets the hint. */
function isTypeComplaint({ message }: FieldIssue): boolean {
  return /\b(?:expected|number|integer|boolean|array|date)\b/i.test(message);
}

export function checkInput(schema: StandardSchemaV1, prepared: SchemaInput): Checked | PromiseLike<Checked> {
  return andThen(runSchema(schema, prepared.input), (outcome) =>
    outcome.issues || prepared.issues.length > 0
      ? { value: undefined, issues: issuesOf(prepared, outcome) }
      : { value: outcome.value },
  );
}
