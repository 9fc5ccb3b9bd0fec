import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isApiError } from '../errors/api-error';
import { isYupError, yupFailures } from '../errors/yup-issues';
import type { Check } from '../support/options';
import { isRecord, peek } from '../support/values';
import { isSyncZod } from './zod-sync';

export const aSchema: Check = {
  expected: 'a Standard Schema, such as z.object({ ... })',
  test: (value) => typeof peek(peek(value, '~standard'), 'validate') === 'function',
};

/** A schema's output, or its issues in its library's own form. */
export type Outcome = { readonly value?: unknown; readonly issues?: Iterable<unknown> };

type Runner = (schema: never, input: unknown) => Outcome | Promise<Outcome> | undefined;

interface ZodResult {
  readonly data?: unknown;
  readonly error?: Outcome;
}

interface Zod {
  safeParse?(input: unknown): ZodResult;
  safeParseAsync?(input: unknown): Promise<ZodResult>;
}

const fromZod = ({ data, error }: ZodResult): Outcome => error ?? { value: data };

type Validating<Method extends string> = Record<
  Method,
  (input: unknown, options: object) => Promise<unknown>
>;

const ALL_FAILURES = { abortEarly: false };

/** Libraries whose standard `validate` falls short. */
const RUNNERS: Readonly<Record<string, Runner | undefined>> = {
  // It first tries a schema as if it were sync. That runs an async refinement twice, and leaves the first run's
  // rejection unhandled, which ends the process.
  zod: (schema: Zod, input) =>
    schema.safeParse && isSyncZod(schema)
      ? fromZod(schema.safeParse(input))
      : schema.safeParseAsync?.(input).then(fromZod),
  // These two drop the kind of each failure, and Joi stops at the first.
  joi: (schema: Validating<'validateAsync'>, input) =>
    schema.validateAsync(input, ALL_FAILURES).then(
      (value) => ({ value }),
      (error: unknown) => {
        if (isApiError(error)) throw error;
        return {
          issues: (peek(error, 'details') as unknown[] | undefined) ?? [{ message: peek(error, 'message') }],
        };
      },
    ),
  yup: (schema: Validating<'validate'>, input) =>
    schema.validate(input, ALL_FAILURES).then(
      (value) => ({ value }),
      (error: unknown) => {
        if (!isRecord(error) || !isYupError(error)) throw error;
        return { issues: yupFailures(error) };
      },
    ),
};

export function vendorOf(schema: StandardSchemaV1): string {
  return schema['~standard'].vendor;
}

export function runSchema(schema: StandardSchemaV1, input: unknown): Outcome | Promise<Outcome> {
  return RUNNERS[vendorOf(schema)]?.(schema as never, input) ?? schema['~standard'].validate(input);
}
