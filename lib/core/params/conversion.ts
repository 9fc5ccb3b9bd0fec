import type { ValidatorName } from '../errors/issues';

/** Why a value is rejected. The message goes on from the parameter's name, as in "limit must be an integer". */
export interface Rejection {
  readonly rule: ValidatorName;
  readonly message: string;
}

interface Converted {
  readonly value: unknown;
  /** Set if the value is a guess. Strict mode rejects the value with this. */
  readonly doubt?: Rejection;
  /** The other values that a union could make of the same string. */
  readonly alternatives?: unknown[];
  readonly rejection?: undefined;
}

/** The result of converting a value to a type. */
export type Conversion = Converted | { readonly rejection: Rejection };

export const invalid = (message: string): Rejection => ({ rule: 'invalid', message });

export const invalidFormat = (message: string): Rejection => ({ rule: 'invalid_format', message });
