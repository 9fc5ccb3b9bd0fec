import { arktypeIssues } from '../../../core/library-errors/issues/arktype';
import { unionOf, type Shape } from '../../../core/params/shape';
import { safeGet } from '../../../core/support/values';
import { vendorOf, type Adapter, type LibraryObject, type Schema, type Side } from '../adapter';
import { isFileClass } from '../files';
import { A_FILE, jsonSchemaShape, NATIVE, OF_A_CLASS, UNDESCRIBED } from '../json-schema';

// ArkType calls a `fallback` for each part of a schema that JSON Schema cannot express, and uses what that returns.

/** Names dates and bigints as types, marks instances of classes, and passes over everything else. */
function inputFallback({ base, code, domain, proto }: LibraryObject): unknown {
  if (code === 'proto') return { ...(base as object), [OF_A_CLASS]: true, [A_FILE]: isFileClass(proto) };
  return code === 'date' || domain === 'bigint' ? { type: domain ?? code } : base;
}

/** Without this, the `undefined` of a result that may be absent would read as a branch that takes anything. */
function outputFallback(context: LibraryObject): unknown {
  return context.code === 'unit' ? { type: 'null' } : inputFallback(context);
}

/** For the OpenAPI document: describes values as they are sent, passes over checks, and marks the rest. */
function documentFallback({ code, domain, base, unit, proto }: LibraryObject): unknown {
  if (isFileClass(proto)) return { ...NATIVE.file };
  const isUndefined = code === 'unit' && unit === undefined;
  const native = NATIVE[isUndefined ? 'undefined' : String(domain ?? code)];
  // ArkType writes the app's metadata into the object that it gets, so it gets a copy.
  if (native) return { ...native };
  const isCheck = code === 'predicate' || code === 'patternIntersection';
  return isCheck ? base : { [UNDESCRIBED]: code };
}

const DELETING_OBJECT = '{"undeclared":"delete"';

/** Whether a union has a branch that deletes undeclared properties, in a schema that changes nothing else. */
function onlyDeletesInUnion(definition: string): boolean {
  const hasBranch = definition.includes(`[${DELETING_OBJECT}`) || definition.includes(`,${DELETING_OBJECT}`);
  return hasBranch && !definition.includes('"morphs":');
}

function outputShape(schema: Schema): Shape {
  const definition = JSON.stringify(safeGet(schema, 'json') ?? '');
  const options = { fallback: outputFallback };
  // In the JSON Schema of its output, an object that deletes undeclared properties looks like one that rejects them.
  const closed = definition.includes('"undeclared":"delete"') ? 'dropped' : undefined;
  const output = jsonSchemaShape(schema, 'output', options, { closed });
  if (!onlyDeletesInUnion(definition)) return output;
  // That JSON Schema leaves out a branch that another one covers, and with it names that only the input's still has.
  return unionOf([output, jsonSchemaShape(schema, 'input', options, { closed, unsaid: 'dropped' })]);
}

function arktypeShape(schema: Schema, side: Side): Shape {
  return side === 'input' ? jsonSchemaShape(schema, side, { fallback: inputFallback }) : outputShape(schema);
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
