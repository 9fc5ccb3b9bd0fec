// In an async parse, Zod 3 starts all of an object's properties and then awaits them one by one. If a rule of the app's
// throws or rejects while an earlier property is awaited, or after one has failed, nobody handles that, and the process
// ends. So such a schema is run through a stand-in, whose parts give each of their promises a handler.
//
// Relies on how Zod 3 parses: each schema has a `_parse`, and finds the schemas inside it in its `_def`.

import { ignoreRejection, mapValues, memoize, safeGet } from '../../../core/support/values';

interface ParseInput {
  readonly data: unknown;
  readonly path: unknown;
  /** `common` is shared by the whole parse. It has the list of issues. */
  readonly parent: { readonly common: { readonly async: boolean } };
}

interface ZodNode {
  readonly _def: Readonly<Record<string, unknown>>;
  _parse(input: ParseInput): unknown;
}

const isZodNode = (value: unknown): value is ZodNode => typeof safeGet(value, '_parse') === 'function';

/** The properties of a definition that are functions which give schemas: an object's, and a lazy schema's. */
const GIVES_SCHEMAS = ['shape', 'getter'];

function hasSchemas([key, value]: [string, unknown]): boolean {
  if (GIVES_SCHEMAS.includes(key) || value instanceof Map) return true;
  return [value].flat().some(isZodNode);
}

function asSyncInput({ data, path, parent }: ParseInput): ParseInput {
  return { data, path, parent: { ...parent, common: { ...parent.common, async: false } } };
}

/** Makes the function that gives a schema's stand-in. `neverWaits` tells the parts that are parsed synchronously. */
export function standInMaker<Node extends object>(neverWaits: (node: Node) => boolean): (node: Node) => Node {
  function withStandIns(value: unknown): unknown {
    if (isZodNode(value)) return standInFor(value);
    if (Array.isArray(value)) return value.map(withStandIns);
    if (value instanceof Map) return new Map([...value].map(([key, option]) => [key, withStandIns(option)]));
    return value;
  }

  function definitionWithStandIns({ _def: def }: ZodNode): object {
    return mapValues(def, (value, key) => {
      if (key === 'getter') return () => withStandIns((value as () => unknown)());
      if (key === 'shape') return () => mapValues((value as () => Record<string, unknown>)(), withStandIns);
      return withStandIns(value);
    });
  }

  function guarded(node: ZodNode): ZodNode {
    function parse(this: ZodNode, input: ParseInput): unknown {
      const result = node._parse.call(this, input);
      ignoreRejection(result);
      return result;
    }
    // An object schema keeps its shape in `_cached`, and the stand-in must not inherit the original's.
    const own = { _def: definitionWithStandIns(node), _cached: null, _parse: parse };
    return Object.assign(Object.create(node) as ZodNode, own);
  }

  /** A promise for every value takes several times the time and memory, so a part without rules makes none. */
  function synchronous(node: ZodNode): ZodNode {
    const isScalar = !Object.entries(node._def).some(hasSchemas);
    if (isScalar) return node;
    const parse = (input: ParseInput): unknown => node._parse(asSyncInput(input));
    return Object.assign(Object.create(node) as ZodNode, { _parse: parse });
  }

  const standInFor = memoize((node: ZodNode): ZodNode =>
    neverWaits(node as unknown as Node) ? synchronous(node) : guarded(node),
  );
  return standInFor as unknown as (node: Node) => Node;
}
