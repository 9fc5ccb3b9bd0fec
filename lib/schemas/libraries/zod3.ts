import { remembering } from '../../support/remembering';
import { peek } from '../../support/values';
import type { Adapter } from '../adapter';
import { ANY, objectOf, scalar, tupleOf, unionOf, UNLEARNT, type Shape } from '../shape';
import { coercible, preprocessed, runZod, zodIssues, type Parser } from './zod-common';

/** Zod 3 keeps a schema's definition in `_def`. */
interface ZodNode extends Parser {
  readonly _def: Definition;
}

type Definition = Readonly<
  Record<'innerType' | 'type' | 'valueType' | 'left' | 'right' | 'in' | 'schema' | 'catchall', ZodNode>
> & {
  readonly typeName: string;
  readonly coerce?: boolean;
  readonly checks: readonly { readonly kind: string }[];
  readonly value: unknown;
  readonly values: object;
  readonly unknownKeys: string;
  readonly shape: () => Readonly<Record<string, ZodNode>>;
  readonly options: readonly ZodNode[];
  readonly items: readonly ZodNode[];
  readonly rest: ZodNode | null;
  readonly effect: { readonly type: string; readonly transform: (input: unknown) => unknown };
  readonly getter: () => ZodNode;
  readonly defaultValue: () => unknown;
};

function restOf({ catchall, unknownKeys }: Definition): (() => Shape) | undefined {
  if (catchall._def.typeName !== 'ZodNever') return () => zodShape(catchall);
  return unknownKeys === 'passthrough' ? () => ANY : undefined;
}

const zodShape = remembering(({ _def: def }: ZodNode): Shape => {
  switch (def.typeName) {
    case 'ZodString':
      return scalar('string');
    case 'ZodNumber':
      return coercible(def.checks.some(({ kind }) => kind === 'int') ? 'int' : 'number', def.coerce);
    case 'ZodBigInt':
      return coercible('bigint', def.coerce);
    case 'ZodDate':
      return coercible('date', def.coerce);
    case 'ZodBoolean':
      return scalar('bool');
    case 'ZodLiteral':
      return { values: [def.value] };
    case 'ZodEnum':
    case 'ZodNativeEnum':
      return { values: Object.values(def.values) };
    case 'ZodNull':
    case 'ZodUndefined':
    case 'ZodNever':
      return {};
    case 'ZodArray':
      return { item: () => zodShape(def.type) };
    case 'ZodTuple':
      return tupleOf(def.items, def.rest, zodShape);
    case 'ZodObject':
      return objectOf(def.shape(), zodShape, restOf(def));
    case 'ZodRecord':
      return objectOf({}, zodShape, () => zodShape(def.valueType));
    case 'ZodUnion':
    case 'ZodDiscriminatedUnion':
      return unionOf(def.options.map(zodShape));
    case 'ZodIntersection':
      return unionOf([def.left, def.right].map(zodShape));
    case 'ZodEffects':
      return def.effect.type === 'preprocess'
        ? preprocessed(zodShape(def.schema), def.effect.transform)
        : zodShape(def.schema);
    case 'ZodPipeline':
      return zodShape(def.in);
    case 'ZodBranded':
      return zodShape(def.type);
    case 'ZodLazy':
      return zodShape(def.getter());
    case 'ZodDefault':
      return { ...zodShape(def.innerType), defaultOf: def.defaultValue };
    case 'ZodCatch':
      return { ...zodShape(def.innerType), forgiving: true };
    case 'ZodAny':
    case 'ZodUnknown':
      return ANY;
    default:
      return Object.hasOwn(def, 'innerType') ? zodShape(def.innerType) : UNLEARNT;
  }
});

export const zod3: Adapter<ZodNode> = {
  name: 'zod',
  owns: (value) => String(peek(peek(value, '_def'), 'typeName')).startsWith('Zod'),
  shapeOf: zodShape,
  run: (schema, input) => runZod(schema, input, false),
  issues: zodIssues,
  isOptional: ({ _def: { typeName } }, side) =>
    /^Zod(?:Optional|Void|Undefined)$/.test(typeName) || (side === 'input' && typeName === 'ZodDefault'),
};
