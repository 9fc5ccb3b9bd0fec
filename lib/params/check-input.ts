import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { FieldIssue } from '../errors/issues';
import { fieldIssues } from '../errors/schema-issues';
import { andThen, type Path } from '../support/values';
import { runSchema, type Outcome } from './run-schema';
import type { SchemaInput } from './schema-input';

/** A schema's output, or else all that is wrong with its input. */
export interface Checked {
  readonly value: unknown;
  readonly issues?: readonly FieldIssue[];
}

const COERCE_HINT = '; it was sent as text, and the coerce option can declare its type';

const keyOf = (path: Path): string => JSON.stringify(path);

function issuesOf({ input, issues: unconverted, unlearnt }: SchemaInput, outcome: Outcome): FieldIssue[] {
  // What could not be converted has been reported, and the schema's complaint about it would only repeat that.
  const reported = new Set(unconverted.map(({ path }) => keyOf(path)));
  const isNew = ({ path }: FieldIssue): boolean =>
    !path.some((_key, at) => reported.has(keyOf(path.slice(0, at + 1))));
  const found = fieldIssues(outcome.issues ?? [], input);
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
