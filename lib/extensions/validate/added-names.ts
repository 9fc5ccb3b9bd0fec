// A name that only the app has added to `req.query` must not trip a strict schema, since the client never sent it. But
// a schema that renames properties may move it to a declared name, so such a schema gets it until it rejects it.

import type { FieldIssue } from '../../core/errors/issues';
import type { Fields } from '../../core/params/fields';
import { keepsOthers } from '../../core/params/shape';
import { getOwn } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import { hiddenRenamesOf } from '../schemas/hidden-renames';
import { isNamed, type SchemaPlan } from './plan';

function takesOtherNames({ schema, objects }: SchemaPlan): boolean {
  return keepsOthers(objects) && !hiddenRenamesOf(schema)?.isExact;
}

/** Whether only the app has added this name, and the schema neither declares it nor keeps other names. */
export function isUnwantedAddition(name: string, query: Fields, plan: SchemaPlan): boolean {
  if (!query.get(name)?.isAdded) return false;
  return !takesOtherNames(plan) && !isNamed(plan, name);
}

/** Whether the schema may move a name that it does not declare to one that it does. */
export function mayRename({ schema, objects }: SchemaPlan): boolean {
  return objects.some(({ renames }) => renames !== undefined) || hiddenRenamesOf(schema) !== undefined;
}

/** The added names that these issues are about. */
export function rejectedAmong(
  added: readonly string[],
  issues: readonly FieldIssue[],
  schema: Schema,
  input: unknown,
): string[] {
  const renames = hiddenRenamesOf(schema);
  const rejectsWholeObject = issues.some(({ path }) => path.length === 0);
  // A schema with hidden renames reports unknown names on the whole object. They are those that it has not renamed.
  if (renames && rejectsWholeObject) {
    const renamed = renames.apply(input);
    return added.filter((name) => getOwn(renamed, name) !== undefined);
  }
  return added.filter((name) => issues.some(({ path }) => path.length === 1 && path[0] === name));
}
