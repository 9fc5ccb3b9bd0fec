// Yup keeps `from` inside a transform and `exact` inside a test, so neither shows in a schema's shape.

import type { Schema } from './adapter';
import { yup } from './libraries/yup';

/** What is used of a Yup schema here. A lazy one has no `tests`. */
interface YupSchema {
  readonly tests?: readonly { readonly OPTIONS?: { readonly name?: string } }[];
  cast(input: unknown, options: object): unknown;
}

/** What can be learnt of a schema that may rename properties without saying which. */
export interface HiddenRenames {
  /** Whether it rejects any name that it does not declare, with one issue for the object as a whole. */
  readonly isExact: boolean;
  /** The input after the renaming, with all its other properties. */
  readonly apply: (input: unknown) => unknown;
}

export function hiddenRenamesOf(schema: Schema): HiddenRenames | undefined {
  if (!yup.owns(schema)) return undefined;
  const yupSchema = schema as unknown as YupSchema;
  return {
    isExact: yupSchema.tests?.some(({ OPTIONS }) => OPTIONS?.name === 'exact') === true,
    apply: (input) => yupSchema.cast(input, { assert: false, stripUnknown: false }),
  };
}
