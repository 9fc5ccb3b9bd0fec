import { remembering } from '../../support/remembering';
import { ANY, objectOf, scalar, unionOf, type Shape } from '../shape';

/** What `describe()` gives in Joi and in Yup. */
export interface Described {
  readonly type: string;
  readonly default?: unknown;
  readonly flags?: { readonly default?: unknown };
  readonly keys?: Readonly<Record<string, Described>>;
  readonly fields?: Readonly<Record<string, Described>>;
  readonly items?: readonly Described[];
  readonly innerType?: Described | readonly Described[];
  readonly matches?: readonly { readonly schema?: Described }[];
}

/** Both convert scalars for themselves, so all that is learnt is where the lists and the objects are. */
function plainShape({ type, keys, fields, items, innerType, matches }: Described): Shape {
  switch (type) {
    case 'string':
      return scalar('string');
    case 'number':
    case 'boolean':
    case 'date':
      return scalar('own');
    case 'array':
    case 'tuple': {
      const choices = [items ?? innerType ?? []].flat();
      const item = choices.length > 0 ? unionOf(choices.map(describedShape)) : ANY;
      return { item: () => item };
    }
    case 'object':
      return objectOf(keys ?? fields ?? {}, describedShape, () => ANY);
    case 'alternatives':
      return unionOf((matches ?? []).map(({ schema }) => (schema ? describedShape(schema) : ANY)));
    default:
      return ANY;
  }
}

export const describedShape = remembering((described: Described): Shape => {
  const value = described.flags?.default ?? described.default;
  return value === undefined ? plainShape(described) : { ...plainShape(described), defaultOf: () => value };
});
