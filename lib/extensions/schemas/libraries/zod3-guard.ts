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
  _parseAsync(input: ParseInput): Promise<{ readonly status: string }>;
}

const isZodNode = (value: unknown): value is ZodNode => typeof safeGet(value, '_parse') === 'function';

/** The properties of a definition that are functions which give schemas: an object's, and a lazy schema's. */
const GIVES_SCHEMAS = ['shape', 'getter'];

function hasSchemas([key, value]: [string, unknown]): boolean {
  if (GIVES_SCHEMAS.includes(key) || value instanceof Map) return true;
  return [value].flat().some(isZodNode);
}

const hasParts = (node: ZodNode): boolean => Object.entries(node._def).some(hasSchemas);

function asSyncInput({ data, path, parent }: ParseInput): ParseInput {
  return { data, path, parent: { ...parent, common: { ...parent.common, async: false } } };
}

/** An object that inherits all else from the schema. Assigning would fail where the app has frozen that. */
function overriding(node: ZodNode, properties: Partial<ZodNode> & { _cached?: null }): ZodNode {
  return Object.create(node, Object.getOwnPropertyDescriptors(properties)) as ZodNode;
}

function withHandler(result: unknown): unknown {
  ignoreRejection(result);
  return result;
}

/** A promise for every value takes several times the time and memory, so a part without rules makes none. */
function synchronous(node: ZodNode): ZodNode {
  if (!hasParts(node)) return node;
  return overriding(node, { _parse: (input) => node._parse(asSyncInput(input)) });
}

/** A schema of the app's own class parses as itself, since it may have private fields. */
function guardedAsWhole(node: ZodNode): ZodNode {
  return overriding(node, { _parse: (input) => withHandler(node._parse(input)) });
}

type Branch = Pick<ZodNode, '_parseAsync'>;

/** A union's branches for one value. Each waits for the one before it, and is not run once one has accepted the value. */
function inTurn(branches: readonly Branch[]): Branch[] {
  let previous = Promise.resolve({ status: 'aborted' });
  return branches.map((branch) => ({
    _parseAsync(input) {
      previous = previous.then((result) => (result.status === 'valid' ? result : branch._parseAsync(input)));
      return previous;
    },
  }));
}

/** An async parse runs all of a union's branches, where a sync one stops at the first that fits. With depth, that is exponential. */
function forOneValue(standIn: ZodNode): ZodNode {
  const def = standIn._def;
  if (def.typeName !== 'ZodUnion') return standIn;
  return overriding(standIn, { _def: { ...def, options: inTurn(def.options as Branch[]) } });
}

interface NodeTests<Node> {
  readonly neverWaits: (node: Node) => boolean;
  /** Whether its class is one of Zod's own. */
  readonly isStock: (node: Node) => boolean;
}

/** Makes the function that gives a schema's stand-in. */
export function standInMaker<Node extends object>(tests: NodeTests<Node>): (node: Node) => Node {
  const { neverWaits, isStock } = tests as unknown as NodeTests<ZodNode>;

  function withStandIns(value: unknown): unknown {
    if (isZodNode(value)) return standInFor(value);
    if (Array.isArray(value)) return value.map(withStandIns);
    if (value instanceof Map) return new Map([...value].map(([key, option]) => [key, withStandIns(option)]));
    return value;
  }

  function definitionWithStandIns({ _def: def }: ZodNode): ZodNode['_def'] {
    return mapValues(def, (value, key) => {
      if (key === 'getter') return () => withStandIns((value as () => unknown)());
      if (key === 'shape') return () => mapValues((value as () => Record<string, unknown>)(), withStandIns);
      return withStandIns(value);
    });
  }

  function guarded(node: ZodNode): ZodNode {
    const standIn = overriding(node, {
      _def: definitionWithStandIns(node),
      // An object schema keeps its shape here, and the stand-in must not inherit the original's.
      _cached: null,
      _parse: (input): unknown => withHandler(node._parse.call(forOneValue(standIn), input)),
    });
    return standIn;
  }

  const standInFor = memoize((node: ZodNode): ZodNode => {
    if (neverWaits(node)) return synchronous(node);
    return isStock(node) && hasParts(node) ? guarded(node) : guardedAsWhole(node);
  });
  return standInFor as unknown as (node: Node) => Node;
}
