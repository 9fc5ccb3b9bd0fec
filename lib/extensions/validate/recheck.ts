import { andThen, isThenable, safeGet } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import type { Checked } from '../schemas/adapters';
import { rejectedAmong } from './added-names';
import { checkInput } from './check';
import type { SchemaInput } from './input';

type Outcome = Checked | PromiseLike<Checked>;

/** Runs a check, sync or async, and leaves whatever it throws to `recover`. */
function recovering(check: () => Outcome, recover: (thrown: unknown) => Outcome): Outcome {
  try {
    const outcome = check();
    return isThenable(outcome) ? outcome.then(undefined, recover) : outcome;
  } catch (thrown) {
    return recover(thrown);
  }
}

/** Checks the input, and drops each name that only a guard added as soon as the schema rejects that name. */
function checkDroppingAdded(schema: Schema, prepared: SchemaInput): Outcome {
  const { addedNames = [] } = prepared;
  if (addedNames.length === 0) return checkInput(schema, prepared);
  return andThen(checkInput(schema, prepared), (checked) => {
    const rejected = rejectedAmong(addedNames, checked.issues ?? [], schema, prepared.input);
    if (rejected.length === 0) return checked;
    const kept = Object.entries(prepared.input as object).filter(([name]) => !rejected.includes(name));
    return checkDroppingAdded(schema, {
      ...prepared,
      input: Object.fromEntries(kept),
      addedNames: addedNames.filter((name) => !rejected.includes(name)),
    });
  });
}

/** JavaScript's own errors for a value of the wrong type, as when a list is given to `text.trim()` or `JSON.parse`. */
function isTypeMismatch(thrown: unknown): boolean {
  const name = safeGet(thrown, 'name');
  return name === 'TypeError' || name === 'SyntaxError';
}

/** Goes on with the cautious reading if the first one is what made the schema throw. Any other failure is the server's. */
function checkCautiously(schema: Schema, cautious: SchemaInput, firstThrown: unknown): Outcome {
  const rejection: Checked = { value: undefined, issues: cautious.issues };
  if (!isTypeMismatch(firstThrown)) {
    // A schema may skip its later rules after an issue, so only a run without any shows that they work.
    return andThen(checkDroppingAdded(schema, { ...cautious, issues: [] }), (checked) => {
      if (checked.issues) throw firstThrown;
      return cautious.issues.length > 0 ? rejection : checked;
    });
  }
  return recovering(
    () => checkDroppingAdded(schema, cautious),
    (thrown) => {
      const isSameFailure = safeGet(thrown, 'message') === safeGet(firstThrown, 'message');
      if (isSameFailure || cautious.issues.length === 0) throw thrown;
      return rejection;
    },
  );
}

/** Runs a schema on what a request brought, and again where a choice of ours in reading it has made the schema fail. */
export function checkRequestInput(schema: Schema, prepared: SchemaInput): Outcome {
  const { readCautiously } = prepared;
  if (!readCautiously) return checkDroppingAdded(schema, prepared);
  return recovering(
    () => checkDroppingAdded(schema, prepared),
    (thrown) => checkCautiously(schema, readCautiously(), thrown),
  );
}
