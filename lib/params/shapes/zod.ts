import { remembering } from '../../support/remembering';
import { ANY, objectOf, scalar, unionOf, UNLEARNT, type Shape } from '../shape';

/** The definition that Zod 4 documents for library authors, which its classic and mini flavours share. */
export interface ZodNode {
  readonly _zod: { readonly def: Definition; readonly values?: ReadonlySet<unknown> };
}

type Definition = Readonly<
  Record<'innerType' | 'element' | 'valueType' | 'left' | 'right' | 'in' | 'out', ZodNode>
> & {
  readonly type: string;
  readonly coerce?: boolean;
  readonly defaultValue?: unknown;
  readonly format?: string;
  readonly checks?: readonly ZodNode[];
  readonly shape: Readonly<Record<string, ZodNode>>;
  readonly catchall?: ZodNode;
  readonly options: readonly ZodNode[];
  readonly items: readonly ZodNode[];
  readonly rest?: ZodNode | null;
  readonly getter: () => ZodNode;
};

function isInteger({ format, checks = [] }: Definition): boolean {
  return Boolean(format?.includes('int')) || checks.some((check) => isInteger(check._zod.def));
}

/** `z.preprocess` gets the text as it was sent. What it has to produce tells whether that may be repeated or blank. */
function preprocessed({ types, item, objects, open }: Shape): Shape {
  if (item ?? objects ?? open) return ANY;
  return scalar(types?.includes('string') ? 'string' : 'own');
}

export const zodShape = remembering(({ _zod: { def, values } }: ZodNode): Shape => {
  switch (def.type) {
    case 'string':
    case 'template_literal':
      return scalar('string');
    case 'number':
      return scalar(def.coerce ? 'own' : isInteger(def) ? 'int' : 'number');
    case 'bigint':
    case 'date':
      return scalar(def.coerce ? 'own' : def.type);
    case 'boolean':
      // Left to itself, `z.coerce.boolean()` would read the text "false" as true.
      return scalar('bool');
    case 'enum':
    case 'literal':
      return { values: [...(values ?? [])] };
    case 'null':
    case 'undefined':
    case 'never':
      return {};
    case 'array':
      return { item: () => zodShape(def.element) };
    case 'tuple':
      return {
        item(index) {
          const item = def.items[index] ?? def.rest;
          return item ? zodShape(item) : ANY;
        },
      };
    case 'object': {
      const { catchall } = def;
      return objectOf(
        def.shape,
        zodShape,
        catchall && catchall._zod.def.type !== 'never' ? () => zodShape(catchall) : undefined,
      );
    }
    case 'record':
      return objectOf({}, zodShape, () => zodShape(def.valueType));
    case 'union':
      return unionOf(def.options.map(zodShape));
    case 'intersection':
      return unionOf([def.left, def.right].map(zodShape));
    case 'pipe':
      return def.in._zod.def.type === 'transform' ? preprocessed(zodShape(def.out)) : zodShape(def.in);
    case 'lazy':
      return zodShape(def.getter());
    case 'default':
    case 'prefault':
      return { ...zodShape(def.innerType), defaultOf: () => def.defaultValue };
    case 'catch':
      return { ...zodShape(def.innerType), forgiving: true };
    case 'any':
    case 'unknown':
    case 'transform':
      return ANY;
    default:
      return Object.hasOwn(def, 'innerType') ? zodShape(def.innerType) : UNLEARNT;
  }
});
