import {
  ANY,
  INSTANCE,
  scalar,
  unionOf,
  UNKNOWN_SHAPE,
  type ScalarType,
  type Shape,
} from '../../../core/params/shape';
import { ignoreRejection, memoize } from '../../../core/support/values';
import { convertsBlank, objectOf, tupleOf, type Run, type RunResult } from '../adapter';

interface Result {
  readonly data?: unknown;
  readonly error?: RunResult;
}

export interface Parser {
  safeParse?(input: unknown): Result;
  safeParseAsync?(input: unknown): Promise<Result>;
}

const runResultOf = ({ data, error }: Result): RunResult => error ?? { value: data };

/**
 * Zod's standard `validate` first tries a schema as if it were sync. That runs an async refinement twice, and leaves
 * the first run's rejection unhandled, which ends the process.
 */
export function runZod(schema: Parser, input: unknown, isSync: boolean): Run {
  return isSync && schema.safeParse
    ? runResultOf(schema.safeParse(input))
    : schema.safeParseAsync?.(input).then(runResultOf);
}

/** The definition of a schema in the words of Zod 4. Each member is there only for the types that have it. */
export interface ZodParts<Node> extends Readonly<Record<'element' | 'valueType' | 'left' | 'right', Node>> {
  readonly type: string;
  readonly innerType?: Node;
  readonly coerce?: boolean;
  readonly isInteger?: boolean;
  readonly hasMessage?: boolean;
  readonly values?: Iterable<unknown>;
  readonly defaultValue?: unknown;
  readonly getDefault?: () => unknown;
  readonly shape: Readonly<Record<string, Node>>;
  readonly catchall?: Node;
  readonly isLoose?: boolean;
  readonly options: readonly Node[];
  readonly items: readonly Node[];
  readonly rest?: Node | null;
  readonly getter: () => Node;
  readonly transform: (input: unknown, context: object) => unknown;
}

/** `z.preprocess` gets what was sent. What it has to produce tells what a blank means. */
function preprocessed({ types, item, objects, open }: Shape, convert: ZodParts<never>['transform']): Shape {
  if (item ?? objects ?? open) return ANY;
  const takesBlank = (): boolean => convertsBlank((text) => convert(text, { issues: [] }));
  return { types: [types?.includes('string') ? 'string' : 'own'], takesBlank, hasConverter: true };
}

/** A number, a bigint or a date. Under `z.coerce` a bigint still needs its digits from the JSON text. */
function coercible(type: ScalarType, isCoerced: unknown): Shape {
  if (!isCoerced) return scalar(type);
  return type === 'bigint' ? { types: ['own', type] } : { types: ['own'], isOwnNumber: type !== 'date' };
}

/** A default may be a function of the app's, whose promise nobody awaits here. */
function defaultIn<Node>(def: ZodParts<Node>): unknown {
  const value = def.getDefault ? def.getDefault() : def.defaultValue;
  ignoreRejection(value);
  return value;
}

/** A recursive schema may make new schemas without end. */
const MAX_PARTS = 2000;

/**
 * Gives a test of whether a schema is certain never to wait. Only such a schema is parsed synchronously, since Zod
 * would drop the promise of a rule, whose rejection ends the process. `childrenOf` gives nothing for a part that may wait.
 */
export function syncTest<Node extends object>(
  childrenOf: (node: Node) => readonly Node[] | undefined,
): (root: Node) => boolean {
  return memoize((root: Node): boolean => {
    const seen = new Set([root]);
    const pending = [root];
    for (let part = pending.pop(); part; part = pending.pop()) {
      const children = childrenOf(part);
      if (!children || seen.size > MAX_PARTS) return false;
      for (const child of children) {
        if (!seen.has(child)) pending.push(child);
        seen.add(child);
      }
    }
    return true;
  });
}

/** Gives the function that learns the shape of a schema, for the major version whose definitions `partsOf` reads. */
export function zodShapeReader<Node extends object>(
  partsOf: (node: Node) => ZodParts<Node>,
): (node: Node) => Shape {
  const learn = memoize((node: Node): Shape => {
    const def = partsOf(node);
    return def.hasMessage ? { ...plainShape(def), hasMessage: true } : plainShape(def);
  });

  function plainShape(def: ZodParts<Node>): Shape {
    const inner = (): Shape => (def.innerType ? learn(def.innerType) : UNKNOWN_SHAPE);
    switch (def.type) {
      case 'string':
        return { types: ['string'], isOwnString: def.coerce };
      case 'template_literal':
        return scalar('string');
      case 'number':
        return coercible(def.isInteger ? 'int' : 'number', def.coerce);
      case 'bigint':
      case 'date':
        return coercible(def.type, def.coerce);
      case 'boolean':
        // Left to itself, `z.coerce.boolean()` would read the text "false" as true.
        return scalar('bool');
      case 'enum':
      case 'literal':
        return { values: [...(def.values ?? [])] };
      case 'null':
      case 'undefined':
      case 'never':
        return {};
      case 'array':
        return { item: () => learn(def.element) };
      case 'tuple':
        return tupleOf(def.items, def.rest, learn);
      case 'object': {
        const { catchall, isLoose } = def;
        if (catchall && partsOf(catchall).type !== 'never')
          return objectOf(def.shape, learn, () => learn(catchall));
        return objectOf(def.shape, learn, isLoose ? () => ANY : undefined);
      }
      case 'record':
        return objectOf({}, learn, () => learn(def.valueType));
      case 'union':
      case 'intersection':
        return unionOf((def.type === 'union' ? def.options : [def.left, def.right]).map(learn));
      case 'custom':
        return INSTANCE;
      case 'refined any':
        return { ...ANY, wantsInstance: true };
      case 'preprocess':
        return preprocessed(inner(), def.transform);
      case 'lazy':
        return learn(def.getter());
      case 'default':
      case 'prefault':
        return { ...inner(), defaultOf: () => defaultIn(def) };
      case 'catch':
        return { ...inner(), hasFallback: true };
      default:
        return /^(?:any|unknown|transform)$/.test(def.type) ? ANY : inner();
    }
  }
  return learn;
}

/** A schema with a message for one failure still gives Zod's own for the others. */
export const isOwnZodMessage = (message: string, { hasMessage = false }: Shape): boolean =>
  hasMessage && !/^(?:Invalid input(?:$|: expected)|Expected \w+, received \w+$)/.test(message);
