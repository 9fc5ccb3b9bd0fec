import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Request } from 'express';
import { errors } from '../errors/catalogue';
import { settle } from '../express/middleware';
import type { ParamType } from '../params/convert';
import { schemaInput, type Reading } from '../params/schema-input';
import { fieldIssues } from '../params/schema-issues';
import { schemaTypes } from '../params/schema-types';
import { sourcesOf } from '../params/sources';
import { compileSpec, paramChecks, type ParamsMiddleware } from '../params/spec';
import { stateOf } from '../state/state';
import { aPlainObject, checkOptions, checkValue, type Check } from '../support/options';
import { peek } from '../support/values';
import { paramsError } from './coerce-params';

export interface ValidateParamsOptions {
  /** The types of query parameters that the schema's JSON Schema does not give, and other names for them. */
  coerce?: Readonly<Record<string, ParamType | { type: ParamType; alias?: string | readonly string[] }>>;
}

const aSchema: Check = {
  expected: 'a Standard Schema, such as z.object({ ... })',
  test: (value) => typeof peek(peek(value, '~standard'), 'validate') === 'function',
};

type Outcome = StandardSchemaV1.Result<unknown>;

interface ZodSchema {
  safeParseAsync?(input: unknown): Promise<{ data?: unknown; error?: StandardSchemaV1.FailureResult }>;
}

/**
 * Zod's standard `validate` first tries the schema as if it were sync. That runs an async refinement twice, and
 * leaves the first run's rejection unhandled, which ends the process.
 */
function validate(schema: StandardSchemaV1 & ZodSchema, input: unknown): Outcome | Promise<Outcome> {
  const standard = schema['~standard'];
  if (standard.vendor !== 'zod' || !schema.safeParseAsync) return standard.validate(input);
  return schema.safeParseAsync(input).then(({ data, error }) => error ?? { value: data });
}

function readingOf(schema: StandardSchemaV1, { coerce = {} }: ValidateParamsOptions): Reading {
  const { named, others } = schemaTypes(schema);
  const declared = compileSpec('validateParams', coerce, true, {
    type: paramChecks.type,
    alias: paramChecks.alias,
  });
  const filledIn = declared
    .filter(({ name }) => !named.get(name)?.types.length)
    .map(({ name, type }) => [name, { types: [type], words: [] }] as const);
  return {
    named: new Map([...named, ...filledIn]),
    others,
    aliases: new Map(declared.map(({ name, names }) => [name, names.slice(1)])),
  };
}

/**
 * Runs a Standard Schema over the route's, the query's and the payload's parameters, into `res.locals.params`.
 *
 * @example
 * router.get('/list', validateParams(z.object({ limit: z.int().max(100).default(20) })), handler);
 */
export function validateParams<Schema extends StandardSchemaV1>(
  schema: Schema,
  options: ValidateParamsOptions = {},
): ParamsMiddleware<StandardSchemaV1.InferOutput<Schema>> {
  checkValue('validateParams', 'the schema', schema, aSchema);
  checkOptions('validateParams', options, { coerce: aPlainObject });
  const reading = readingOf(schema, options);

  return function validateParams(req, res, next): void {
    const { input, issues: unconverted } = schemaInput(sourcesOf(req as Request, stateOf(res)), reading);
    settle(
      res,
      next,
      () => validate(schema, input),
      (result) => {
        if (!result.issues && unconverted.length === 0) {
          res.locals.params = result.value;
          return next();
        }
        const reported = new Set(unconverted.map(({ path }) => path[0]));
        const found = Array.from(result.issues ?? [], (issue) => fieldIssues(issue, input)).flat();
        const issues = [...unconverted, ...found.filter(({ path: [name] }) => !reported.has(name))];
        next(issues.length > 0 ? paramsError(issues) : errors.InvalidArguments());
      },
    );
  };
}
