import { MAX_READ, type FieldIssue } from '../../core/errors/issues';
import { pathIds } from '../../core/support/path-ids';
import { andThen, valueAt } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import { runSchema, type Checked } from '../schemas/adapters';
import { mergeIssues } from './merge-issues';
import type { Choice, SchemaInput } from './schema-input';

/** A schema's result, which is a promise only if the schema is async. */
export type Outcome = Checked | PromiseLike<Checked>;

/** The choices whose present value the schema has rejected, and that have another value to try. */
function choicesToRetry({ choices = [] }: SchemaInput, issues: readonly FieldIssue[]): Choice[] {
  if (choices.length === 0) return [];
  const idOf = pathIds();
  const rejectedPaths = new Set(issues.map(({ path }) => idOf(path)));
  return choices.filter(({ path, alternatives }) => alternatives.length > 0 && rejectedPaths.has(idOf(path)));
}

function useNextAlternative(input: unknown, { path, alternatives }: Choice): void {
  const parent = valueAt(input, path.slice(0, -1));
  const value = alternatives.shift();
  if (typeof parent === 'object' && parent !== null) Reflect.set(parent, path.at(-1) ?? '', value);
}

/** Runs a schema, and runs it again for as long as a value that it has rejected can be read in another way. */
export function checkInput(schema: Schema, prepared: SchemaInput): Outcome {
  // The issues of all choices are read at once, so that the number of runs does not grow with the input.
  const issueLimit = MAX_READ + (prepared.choices?.length ?? 0);
  return andThen(runSchema(schema, prepared.input, issueLimit), (checked) => {
    if (!checked.issues && prepared.issues.length === 0) return checked;
    const retries = checked.issues ? choicesToRetry(prepared, checked.issues) : [];
    if (retries.length === 0)
      return { value: undefined, issues: mergeIssues(schema, prepared, checked.issues) };

    for (const choice of retries) useNextAlternative(prepared.input, choice);
    return checkInput(schema, prepared);
  });
}
