import type { Conversion, Rejection } from '../../core/params/conversion';
import { fromString, takesBlank } from '../../core/params/scalar';
import type { ScalarType, Shape } from '../../core/params/shape';

/** The type to try for a fixed value such as `z.literal(5)`, by its `typeof`. */
const TYPES_OF_FIXED_VALUES: Readonly<Record<string, ScalarType | undefined>> = {
  number: 'number',
  boolean: 'bool',
  bigint: 'bigint',
};

function typesToTry({ types = [], values }: Shape): readonly ScalarType[] {
  if (!values) return types;
  return [...types, ...values.flatMap((value) => TYPES_OF_FIXED_VALUES[typeof value] ?? [])];
}

/**
 * Converts a string to the first of the shape's types that fits, and never guesses. What a union's other types make of
 * it is kept, in case the schema rejects the first value. Undefined means that the string counts as absent.
 */
export function convertStrictly(string: string, shape: Shape): Conversion | undefined {
  if (string === '') return takesBlank(shape) ? { value: string } : undefined;
  if (shape.values?.includes(string)) return { value: string };

  const candidates: unknown[] = [];
  let rejection: Rejection | undefined;
  for (const type of typesToTry(shape)) {
    const conversion = fromString(string, type, true);
    if (conversion.rejection) rejection ??= conversion.rejection;
    else if (conversion.doubt) rejection ??= conversion.doubt;
    else if (!candidates.includes(conversion.value)) candidates.push(conversion.value);
  }
  if (candidates.length > 0) {
    const value = candidates.shift();
    return { value, alternatives: candidates };
  }
  // Where there are fixed values, the schema rejects the string itself, with a message that lists them.
  return rejection && !shape.values?.length ? { rejection } : { value: string };
}
