import { arktypeIssues } from '../../../core/library-errors/issues/arktype';
import type { Shape } from '../../../core/params/shape';
import { safeGet } from '../../../core/support/values';
import { vendorOf, type Adapter, type LibraryObject, type Schema, type Side } from '../adapter';
import { jsonSchemaShape, NATIVE, OF_A_CLASS, UNDESCRIBED } from '../json-schema';

// ArkType calls a `fallback` for each part of a schema that JSON Schema cannot express, and uses what that returns.

/** Names dates and bigints as types, marks instances of classes, and passes over everything else. */
function inputFallback({ base, code, domain }: LibraryObject): unknown {
  if (code === 'proto') return { ...(base as object), [OF_A_CLASS]: true };
  return code === 'date' || domain === 'bigint' ? { type: domain ?? code } : base;
}

/** Without this, the `undefined` of a result that may be absent would read as a branch that takes anything. */
function outputFallback(context: LibraryObject): unknown {
  return context.code === 'unit' ? { type: 'null' } : inputFallback(context);
}

/** For the OpenAPI document: describes values as they are sent, passes over checks, and marks the rest. */
function documentFallback({ code, domain, base, unit }: LibraryObject): unknown {
  const isUndefined = code === 'unit' && unit === undefined;
  const native = NATIVE[isUndefined ? 'undefined' : String(domain ?? code)];
  // ArkType writes the app's metadata into the object that it gets, so it gets a copy.
  if (native) return { ...native };
  const isCheck = code === 'predicate' || code === 'patternIntersection';
  return isCheck ? base : { [UNDESCRIBED]: code };
}

/** In the JSON Schema of its output, an object that deletes undeclared properties looks like one that rejects them. */
function deletesUndeclared(schema: Schema): boolean {
  return JSON.stringify(safeGet(schema, 'json') ?? '').includes('"undeclared":"delete"');
}

function arktypeShape(schema: Schema, side: Side): Shape {
  if (side === 'input') return jsonSchemaShape(schema, side, { fallback: inputFallback });
  const whenClosed = deletesUndeclared(schema) ? 'dropped' : undefined;
  return jsonSchemaShape(schema, side, { fallback: outputFallback }, whenClosed);
}

export const arktype: Adapter<Schema> = {
  name: 'arktype',
  owns: (value) => vendorOf(value) === 'arktype',
  shapeOf: arktypeShape,
  howToDrop: "add '+': 'delete' to the outermost object",
  issues: arktypeIssues,
  // All of ArkType's own messages for a wrong type have these words.
  isOwnMessage: (message) => !message.includes('must be '),
  jsonSchemaOptions: () => ({ fallback: documentFallback }),
};
