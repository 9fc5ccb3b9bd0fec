// A name that only a guard has added to the query must not trip a strict schema, since the caller never sent it. But
// Joi's `rename` and Yup's `from` may move it to a declared name, so those schemas get it until they reject it.

import type { FieldIssue } from '../../core/errors/issues';
import type { Fields } from '../../core/params/fields';
import { keepsOthers } from '../../core/params/shape';
import { getOwn } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import { yup } from '../schemas/libraries/yup';
import { isNamed, type SchemaPlan } from './plan';

/** What is used of a Yup schema here. A lazy one has no `tests`. */
interface YupSchema {
  readonly tests?: readonly { readonly OPTIONS?: { readonly name?: string } }[];
  cast(input: unknown, options: object): unknown;
}

const asYup = (schema: Schema): YupSchema | undefined =>
  yup.owns(schema) ? (schema as unknown as YupSchema) : undefined;

/** Yup's `exact` is a test, and does not show in the schema's shape. */
function takesOtherNames({ schema, objects }: SchemaPlan): boolean {
  const isExact = asYup(schema)?.tests?.some(({ OPTIONS }) => OPTIONS?.name === 'exact');
  return keepsOthers(objects) && !isExact;
}

/** Whether only a guard has added this name, and the schema neither declares it nor keeps other names. */
export function isUnwantedAddition(name: string, query: Fields, plan: SchemaPlan): boolean {
  return query.get(name)?.isAdded === true && !takesOtherNames(plan) && !isNamed(plan, name);
}

/** Whether the schema may move a name that it does not declare to one that it does. Yup does not show its `from`. */
export function mayRename({ schema, objects }: SchemaPlan): boolean {
  return objects.some(({ renames }) => renames !== undefined) || yup.owns(schema);
}

/** The added names that these issues are about. */
export function rejectedAmong(
  added: readonly string[],
  issues: readonly FieldIssue[],
  schema: Schema,
  input: unknown,
): string[] {
  // Yup reports unknown names on the object as a whole. They are those that its `from` has not moved.
  const yupSchema = asYup(schema);
  if (yupSchema && issues.some(({ path }) => path.length === 0)) {
    const renamed = yupSchema.cast(input, { assert: false, stripUnknown: false });
    return added.filter((name) => getOwn(renamed, name) !== undefined);
  }
  return added.filter((name) => issues.some(({ path }) => path.length === 1 && path[0] === name));
}
