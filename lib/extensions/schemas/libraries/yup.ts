import { issuesInYupError, yupIssues } from '../../../core/library-errors/issues/yup';
import { ANY, type ObjectShape, type Shape } from '../../../core/params/shape';
import { ignoreRejection, isRecord, memoize, safeGet } from '../../../core/support/values';
import {
  convertsBlank,
  objectOf,
  tupleOf,
  type Adapter,
  type LibraryObject,
  type RunResult,
} from '../adapter';
import { fileTest } from '../files';
import { isLarge } from '../input-size';

/** A Yup schema shows its parts as properties. */
interface Yup {
  readonly type: string;
  readonly spec: LibraryObject;
  readonly fields?: Readonly<Record<string, Yup>>;
  readonly innerType?: Yup;
  readonly transforms: readonly unknown[];
  readonly conditions?: readonly unknown[];
  isType(value: unknown): boolean;
  resolve(options: object): Yup;
  cast(input: unknown, options: object): unknown;
  validate(input: unknown, options: object): Promise<unknown>;
}

/** Runs a schema's transforms, and none of its checks. */
function cast(schema: Yup, input: string): unknown {
  const result = schema.cast(input, { assert: false });
  // A transform of the app's may return a promise, which nobody awaits here.
  ignoreRejection(result);
  return result;
}

/** Whether one of the app's transforms makes a list of a string. */
function splitsStrings(schema: Yup): boolean {
  if (schema.transforms.length === 0) return false;
  try {
    return ['1,2', '[1]'].map((sample) => cast(schema, sample)).some(Array.isArray);
  } catch {
    // Other transforms, such as `compact`, throw for a string.
    return false;
  }
}

/** What an object does with undeclared properties. Undefined means that the app has asked to keep them. */
function othersOf({ spec }: Yup): ObjectShape['others'] {
  if (spec.noUnknown === undefined) return 'passed';
  return spec.noUnknown ? 'dropped' : undefined;
}

/** Yup converts scalars for itself, so all that is learnt is where the lists and the objects are. */
function shapeByType(schema: Yup): Shape {
  const { type, spec, fields = {}, innerType } = schema;
  switch (type) {
    case 'string':
      return { types: ['string'], isOwnString: !spec.strict && spec.coerce !== false };
    case 'number':
    case 'boolean':
    case 'date':
      return {
        types: ['own'],
        isOwnNumber: type === 'number',
        takesBlank: () => convertsBlank((blank) => cast(schema, blank)),
      };
    case 'array':
      return { ...tupleOf([], innerType, yupShape), types: splitsStrings(schema) ? ['own'] : undefined };
    case 'tuple':
      return tupleOf(spec.types as Yup[], undefined, yupShape);
    case 'object':
      return objectOf(fields, yupShape, () => ANY, othersOf(schema));
    case 'mixed':
      return { ...ANY, takesFile: fileTest((value) => schema.isType(value)) };
    default:
      return ANY;
  }
}

const yupShape = /* @__PURE__ */ memoize((schema: Yup): Shape => {
  const resolve = (value: unknown, parent: unknown): Shape => shapeByType(schema.resolve({ value, parent }));
  if (schema.type === 'lazy') return { ...ANY, isOptionalByDefault: true, resolve };
  // A field may be a reference to another, which has no `spec`.
  if (!('spec' in schema)) return ANY;
  return {
    ...shapeByType(schema),
    isOptionalByDefault: !('default' in schema.spec),
    defaultOf: () => schema.spec.default,
    resolve: schema.conditions?.length ? resolve : undefined,
  };
});

/** Gives the issues in Yup's own error. Any other error came from one of the app's rules, and is thrown again. */
function resultOfError(error: unknown): RunResult {
  const issues = isRecord(error) ? issuesInYupError(error) : undefined;
  if (!issues) throw error;
  return { issues };
}

/** Yup's standard `validate` drops the kind of each failure. */
function run(schema: Yup, input: unknown, needsAllIssues: boolean): Promise<RunResult> {
  const abortEarly = !needsAllIssues && isLarge(input);
  return schema
    .validate(input, { abortEarly, disableStackTrace: true })
    .then((value) => ({ value }), resultOfError);
}

export const yup: Adapter<Yup> = {
  name: 'yup',
  owns: (value) => safeGet(value, '__isYupSchema__') === true,
  shapeOf: yupShape,
  run,
  issues: yupIssues,
  isOptional: ({ spec }) => 'default' in spec && spec.optional === true,
  howToDrop: 'add .stripUnknown() to the outermost object',
};
