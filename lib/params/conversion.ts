import type { ValidatorName } from '../schemas/field-issue';

export type ParamType = 'string' | 'int' | 'number' | 'bool' | 'date' | 'array' | 'object';

export interface Refusal {
  readonly rule: ValidatorName;
  readonly message: string;
}

/** A value or a refusal. A guess has the `doubt` that strict mode would refuse it with, and a union its `others`. */
export type Conversion =
  | {
      readonly value: unknown;
      readonly doubt?: Refusal;
      readonly others?: unknown[];
      readonly refusal?: undefined;
    }
  | { readonly refusal: Refusal };
