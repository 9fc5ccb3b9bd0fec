import { safeGet } from '../../../core/support/values';
import type { Adapter } from '../adapter';
import { isOwnZodMessage, runZod, zodIssues, zodShapeReader, type Parser, type ZodParts } from './zod-common';

/** Zod 3 keeps a schema's definition in `_def`. */
interface ZodNode extends Parser {
  readonly _def: Definition;
}

type Definition = Omit<ZodParts<ZodNode>, 'type' | 'shape' | 'values'> &
  Partial<Record<'in' | 'schema', ZodNode>> & {
    readonly typeName: string;
    readonly type: ZodNode;
    readonly checks?: readonly { readonly kind: string; readonly message?: string }[];
    readonly errorMap?: unknown;
    readonly value: unknown;
    readonly values?: object;
    readonly unknownKeys?: string;
    readonly shape?: () => ZodParts<ZodNode>['shape'];
    readonly effect?: { readonly type: string; readonly transform: ZodParts<ZodNode>['transform'] };
  };

function typeOf({ typeName, effect, schema }: Definition): string {
  if (effect?.type === 'preprocess') return 'preprocess';
  // This is what `z.custom` and `z.instanceof` are made of.
  if (effect?.type === 'refinement' && schema?._def.typeName === 'ZodAny') return 'refined any';
  return typeName.replace(/^Zod(?:Native|Discriminated)?/, '').toLowerCase();
}

function partsOf({ _def: def }: ZodNode): ZodParts<ZodNode> {
  const type = typeOf(def);
  return {
    ...def,
    type,
    innerType: type === 'branded' ? def.type : (def.innerType ?? def.in ?? def.schema),
    element: def.type,
    getDefault: def.defaultValue as () => unknown,
    isInteger: def.checks?.some(({ kind }) => kind === 'int'),
    hasMessage: Boolean(def.errorMap ?? def.checks?.find(({ kind }) => kind === 'int')?.message),
    isLoose: def.unknownKeys === 'passthrough',
    values: def.values ? Object.values(def.values) : [def.value],
    shape: def.shape?.() ?? {},
    transform: def.effect?.transform ?? def.transform,
  };
}

export const zod3: Adapter<ZodNode> = {
  name: 'zod',
  owns: (value) => String(safeGet(safeGet(value, '_def'), 'typeName')).startsWith('Zod'),
  shapeOf: zodShapeReader(partsOf),
  run: (schema, input) => runZod(schema, input, false),
  issues: zodIssues,
  isOwnMessage: isOwnZodMessage,
  isOptional: ({ _def: { typeName } }, side) =>
    /^Zod(?:Optional|Void|Undefined)$/.test(typeName) || (side === 'input' && typeName === 'ZodDefault'),
};
