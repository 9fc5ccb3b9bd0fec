// Runs a schema again where it was our way of reading the request, and not the client, that made it fail.
//
// `?name=a&name=b` reaches a converter in the schema as a list, and one that calls `value.trim()` then throws. The
// "cautious reading" is a second reading of the request, which reports such a value as an issue instead of passing it on.

import { andThen, isThenable, safeGet } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import type { Checked } from '../schemas/adapters';
import { rejectedAmong } from './added-names';
import { checkInput, type Outcome } from './check';
import type { SchemaInput } from './schema-input';

/** Runs a check, sync or async, and leaves whatever it throws to `recover`. */
function runOrRecover(check: () => Outcome, recover: (thrown: unknown) => Outcome): Outcome {
  try {
    const outcome = check();
    return isThenable(outcome) ? outcome.then(undefined, recover) : outcome;
  } catch (thrown) {
    return recover(thrown);
  }
}

function withoutNames(prepared: SchemaInput, dropped: readonly string[]): SchemaInput {
  const isKept = (name: string): boolean => !dropped.includes(name);
  const kept = Object.entries(prepared.input as object).filter(([name]) => isKept(name));
  return { ...prepared, input: Object.fromEntries(kept), addedNames: prepared.addedNames?.filter(isKept) };
}

/**
 * Checks the input. If the schema rejects a name that the app added to `req.query`, it checks again without that
 * name.
 */
function checkDroppingAddedNames(schema: Schema, prepared: SchemaInput): Outcome {
  const { addedNames = [] } = prepared;
  if (addedNames.length === 0) return checkInput(schema, prepared);
  return andThen(checkInput(schema, prepared), (checked) => {
    const rejected = rejectedAmong(addedNames, checked.issues ?? [], schema, prepared.input);
    if (rejected.length === 0) return checked;
    return checkDroppingAddedNames(schema, withoutNames(prepared, rejected));
  });
}

/** JavaScript's own errors for a value of the wrong type, as when a list is given to `value.trim()` or `JSON.parse`. */
function isTypeMismatch(thrown: unknown): boolean {
  const name = safeGet(thrown, 'name');
  return name === 'TypeError' || name === 'SyntaxError';
}

/** A rejection for the values that the cautious reading has not passed on. */
function rejectionOf(cautious: SchemaInput): Checked {
  return { value: undefined, issues: cautious.issues };
}

/** After a type mismatch, the client is to blame unless the schema throws the same error on the cautious reading. */
function retryAfterMismatch(schema: Schema, cautious: SchemaInput, firstThrown: unknown): Outcome {
  return runOrRecover(
    () => checkDroppingAddedNames(schema, cautious),
    (thrown) => {
      const isSameFailure = safeGet(thrown, 'message') === safeGet(firstThrown, 'message');
      if (isSameFailure || cautious.issues.length === 0) throw thrown;
      return rejectionOf(cautious);
    },
  );
}

/** Any other error is a server error, unless the schema accepts the cautious reading. */
function retryAfterOtherError(schema: Schema, cautious: SchemaInput, firstThrown: unknown): Outcome {
  // A schema may skip its later rules after an issue, so ours are left out, to learn whether those rules run
  // without throwing.
  return andThen(checkDroppingAddedNames(schema, { ...cautious, issues: [] }), (checked) => {
    if (checked.issues) throw firstThrown;
    return cautious.issues.length > 0 ? rejectionOf(cautious) : checked;
  });
}

/** Runs a schema on what a request brought, and if it throws, again without the values that it may not have expected. */
export function checkRequestInput(schema: Schema, prepared: SchemaInput): Outcome {
  const { readCautiously } = prepared;
  if (!readCautiously) return checkDroppingAddedNames(schema, prepared);
  return runOrRecover(
    () => checkDroppingAddedNames(schema, prepared),
    (thrown) => {
      const cautious = readCautiously();
      if (isTypeMismatch(thrown)) return retryAfterMismatch(schema, cautious, thrown);
      return retryAfterOtherError(schema, cautious, thrown);
    },
  );
}
