import { issuesInYupError, yupIssues } from '../../../core/library-errors/issues/yup';
import { ANY, type Shape } from '../../../core/params/shape';
import { ignoreRejection, isRecord, memoize, safeGet } from '../../../core/support/values';
import { convertsBlank, objectOf, tupleOf, type Adapter, type LibraryObject } from '../adapter';
import { isLarge } from '../input-size';

/** A Yup schema shows its parts as members. */
interface Yup {
  readonly type: string;
  readonly spec: LibraryObject;
  readonly fields?: Readonly<Record<string, Yup>>;
  readonly innerType?: Yup;
  readonly transforms: readonly unknown[];
  readonly conditions?: readonly unknown[];
  resolve(options: object): Yup;
  cast(input: unknown, options: object): unknown;
  validate(input: unknown, options: object): Promise<unknown>;
}

const castBy = (schema: Yup) => (text: string) => {
  const cast = schema.cast(text, { assert: false });
  // A transform of the app's may return a promise, which nobody awaits here.
  ignoreRejection(cast);
  return cast;
};

/** Whether one of the app's transforms makes a list of a text. Others, such as `compact`, throw for one. */
function splitsText(schema: Yup): boolean {
  try {
    return schema.transforms.length > 0 && ['1,2', '[1]'].map(castBy(schema)).some(Array.isArray);
  } catch {
    return false;
  }
}

/** Yup converts scalars for itself, so all that is learnt is where the lists and the objects are. */
function plainShape(schema: Yup): Shape {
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
        takesBlank: () => convertsBlank(castBy(schema)),
      };
    case 'array':
      return { ...tupleOf([], innerType, yupShape), types: splitsText(schema) ? ['own'] : undefined };
    case 'tuple':
      return tupleOf(spec.types as Yup[], undefined, yupShape);
    case 'object': {
      const others = spec.noUnknown === undefined ? 'passed' : spec.noUnknown ? 'dropped' : undefined;
      return objectOf(fields, yupShape, () => ANY, others);
    }
    default:
      return ANY;
  }
}

const yupShape = /* @__PURE__ */ memoize((schema: Yup): Shape => {
  const resolve = (value: unknown, parent: unknown): Shape => plainShape(schema.resolve({ value, parent }));
  if (schema.type === 'lazy') return { ...ANY, isOptionalByDefault: true, resolve };
  // A field may be a reference to another, which has no `spec`.
  if (!('spec' in schema)) return ANY;
  return {
    ...plainShape(schema),
    isOptionalByDefault: !('default' in schema.spec),
    defaultOf: () => schema.spec.default,
    resolve: schema.conditions?.length ? resolve : undefined,
  };
});

export const yup: Adapter<Yup> = {
  name: 'yup',
  owns: (value) => safeGet(value, '__isYupSchema__') === true,
  shapeOf: yupShape,
  // Yup's standard `validate` drops the kind of each failure.
  run: (schema, input, needsAll) =>
    schema.validate(input, { abortEarly: !needsAll && isLarge(input), disableStackTrace: true }).then(
      (value) => ({ value }),
      (error: unknown) => {
        const issues = isRecord(error) && issuesInYupError(error);
        if (!issues) throw error;
        return { issues };
      },
    ),
  issues: yupIssues,
  isOptional: ({ spec }) => 'default' in spec && spec.optional === true,
  howToDrop: 'add .stripUnknown() to the outermost object',
};
