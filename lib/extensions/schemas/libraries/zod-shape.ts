// Learns the shape of a Zod schema. zod3.ts and zod4.ts each translate their definitions to `ZodParts` for it.

import {
  ANY,
  INSTANCE,
  scalar,
  UNKNOWN_SHAPE,
  type ScalarType,
  type Shape,
} from '../../../core/params/shape';
import { ignoreRejection, memoize } from '../../../core/support/values';
import { convertsBlank, objectOf, tupleOf } from '../adapter';
import { FILE, fileTest, unionKeepingFiles } from '../files';

/** The definition of a schema in the words of Zod 4. Each property is there only for the types that have it. */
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
  /** The test of `z.instanceof` or `z.custom`. */
  readonly fn: (value: unknown) => unknown;
  readonly getter: () => Node;
  readonly transform: (input: unknown, context: object) => unknown;
}

/** The shape of `z.preprocess`, from that of the schema after it. The app's function gets the value as it was sent. */
function preprocessShape(after: Shape, convert: ZodParts<never>['transform']): Shape {
  const { types, item, objects, open } = after;
  const producesScalar = !(item ?? objects ?? open);
  if (!producesScalar) return { ...ANY, standsFor: [after] };
  const takesBlank = (): boolean => convertsBlank((blank) => convert(blank, { issues: [] }));
  return { types: [types?.includes('string') ? 'string' : 'own'], takesBlank, hasConverter: true };
}

/** A number, a bigint or a date. Under `z.coerce` a bigint still needs its digits from the JSON text. */
function coercibleShape(type: ScalarType, isCoerced: unknown): Shape {
  if (!isCoerced) return scalar(type);
  return type === 'bigint' ? { types: ['own', type] } : { types: ['own'], isOwnNumber: type !== 'date' };
}

/** A default may be a function of the app's, whose promise nobody awaits here. */
function defaultIn<Node>(def: ZodParts<Node>): unknown {
  const value = def.getDefault ? def.getDefault() : def.defaultValue;
  ignoreRejection(value);
  return value;
}

/** Gives the function that learns the shape of a schema, for the major version whose definitions `partsOf` reads. */
export function zodShapeReader<Node extends object>(
  partsOf: (node: Node) => ZodParts<Node>,
): (node: Node) => Shape {
  const shapeOf = memoize((node: Node): Shape => {
    const def = partsOf(node);
    return def.hasMessage ? { ...shapeByType(def), hasMessage: true } : shapeByType(def);
  });

  /** The shape of an object's undeclared properties, if it keeps them. */
  function restOf({ catchall, isLoose }: ZodParts<Node>): (() => Shape) | undefined {
    if (catchall && partsOf(catchall).type !== 'never') return () => shapeOf(catchall);
    return isLoose ? () => ANY : undefined;
  }

  const gettersBeingRead = new Set<unknown>();

  /** Behind `z.preprocess`, a lazy schema can lead to itself with no object or list between. */
  function lazyShape(getter: () => Node): Shape {
    if (gettersBeingRead.has(getter)) return UNKNOWN_SHAPE;
    gettersBeingRead.add(getter);
    try {
      return shapeOf(getter());
    } finally {
      gettersBeingRead.delete(getter);
    }
  }

  function shapeByType(def: ZodParts<Node>): Shape {
    const innerShape = (): Shape => (def.innerType ? shapeOf(def.innerType) : UNKNOWN_SHAPE);
    switch (def.type) {
      case 'string':
        return { types: ['string'], isOwnString: def.coerce };
      case 'template_literal':
        return scalar('string');
      case 'number':
        return coercibleShape(def.isInteger ? 'int' : 'number', def.coerce);
      case 'bigint':
      case 'date':
        return coercibleShape(def.type, def.coerce);
      case 'boolean':
        // Left to itself, `z.coerce.boolean()` would read the string "false" as true.
        return scalar('bool');
      case 'enum':
      case 'literal':
        return { values: [...(def.values ?? [])] };
      case 'null':
      case 'undefined':
      case 'never':
        return {};
      case 'array':
        return { item: () => shapeOf(def.element) };
      case 'tuple':
        return tupleOf(def.items, def.rest, shapeOf);
      case 'object':
        return objectOf(def.shape, shapeOf, restOf(def));
      case 'record':
        return objectOf({}, shapeOf, () => shapeOf(def.valueType));
      case 'union':
        return unionKeepingFiles(def.options.map(shapeOf));
      case 'intersection':
        return unionKeepingFiles([shapeOf(def.left), shapeOf(def.right)]);
      case 'file':
        return FILE;
      case 'custom':
        return { ...INSTANCE, takesFile: fileTest(def.fn) };
      case 'refined any':
        return { ...ANY, wantsInstance: true, takesFile: fileTest(def.fn) };
      case 'preprocess':
        return preprocessShape(innerShape(), def.transform);
      case 'lazy':
        return lazyShape(def.getter);
      case 'default':
      case 'prefault':
        return { ...innerShape(), defaultOf: () => defaultIn(def) };
      case 'catch':
        return { ...innerShape(), hasFallback: true };
      case 'any':
      case 'unknown':
      case 'transform':
        return ANY;
      default:
        return innerShape();
    }
  }
  return shapeOf;
}

const STOCK_TYPE_MESSAGE = /^(?:Invalid input(?:$|: expected)|Expected \w+, received \w+$)/;

/** A schema with a message for one failure still gives Zod's own for the others. */
export function isOwnZodMessage(message: string, { hasMessage = false }: Shape): boolean {
  return hasMessage && !STOCK_TYPE_MESSAGE.test(message);
}
