import { arktypeIssues } from '../../../core/library-errors/issues/arktype';
import { safeGet } from '../../../core/support/values';
import { vendorOf, type Adapter, type LibraryObject, type Schema } from '../adapter';
import { jsonSchemaShape, NATIVE, OF_A_CLASS, UNDESCRIBED } from '../json-schema';

/** Makes ArkType name the two types that JSON Schema lacks, and pass over what else it cannot say. */
function fallback({ base, code, domain }: LibraryObject): unknown {
  if (code === 'proto') return { ...(base as object), [OF_A_CLASS]: true };
  return code === 'date' || domain === 'bigint' ? { type: domain ?? code } : base;
}

export const arktype: Adapter<Schema> = {
  name: 'arktype',
  owns: (value) => vendorOf(value) === 'arktype',
  shapeOf: (schema, side) => {
    // In the JSON Schema of its output, an object that deletes other members looks like one that rejects them.
    const deletes =
      side === 'output' && JSON.stringify(safeGet(schema, 'json') ?? '').includes('"undeclared":"delete"');
    // Otherwise the `undefined` of a result that may be absent would read as a branch that takes anything.
    const forOutput = (context: LibraryObject): unknown =>
      context.code === 'unit' ? { type: 'null' } : fallback(context);
    const options = { fallback: side === 'output' ? forOutput : fallback };
    return jsonSchemaShape(schema, side, options, deletes ? 'dropped' : undefined);
  },
  howToDrop: "add '+': 'delete' to the outermost object",
  issues: arktypeIssues,
  // All of ArkType's stock messages for a type have these words.
  isOwnMessage: (message) => !message.includes('must be '),
  jsonSchemaOptions: () => ({
    fallback({ code, domain, base, unit }: LibraryObject): unknown {
      const native = NATIVE[code === 'unit' && unit === undefined ? 'undefined' : String(domain ?? code)];
      // ArkType writes the app's metadata into the object that it gets, so it gets a copy.
      if (native) return { ...native };
      const isCheck = code === 'predicate' || code === 'patternIntersection';
      return isCheck ? base : { [UNDESCRIBED]: code };
    },
  }),
};
