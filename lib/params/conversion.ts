import type { ValidatorName } from '../schemas/field-issue';

export type ParamType = 'string' | 'int' | 'number' | 'bool' | 'date' | 'array' | 'object';

export interface Refusal {
  readonly rule: ValidatorName;
  readonly message: string;
}

/** A value, a value that is only a guess (with what strict mode would say instead), or a refusal. */
export type Conversion =
  | { readonly value: unknown; readonly doubt?: Refusal; readonly refusal?: undefined }
  | { readonly refusal: Refusal };
