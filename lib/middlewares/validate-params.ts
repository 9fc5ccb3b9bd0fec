import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Request } from 'express';
import { errors } from '../errors/catalogue';
import { paramsError } from '../errors/params-error';
import { fieldIssues } from '../errors/schema-issues';
import type { RawIssue } from '../errors/schema-rules';
import { ownLocals } from '../express/locals';
import { settle } from '../express/settle';
import type { ParamType } from '../params/convert';
import { aSchema, validate } from '../params/run-schema';
import { readingOf, schemaInput } from '../params/schema-input';
import { sourcesOf } from '../params/sources';
import type { ParamsMiddleware } from '../params/spec';
import { stateOf } from '../state/state';
import { aPlainObject, checkOptions, checkValue } from '../support/options';

export interface ValidateParamsOptions {
  /** The types of query parameters that the schema's JSON Schema does not give, and other names for them. */
  coerce?: Readonly<Record<string, ParamType | { type: ParamType; alias?: string | readonly string[] }>>;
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
  const reading = readingOf(schema, options.coerce);

  return function validateParams(req, res, next): void {
    const { input, issues: unconverted } = schemaInput(sourcesOf(req as Request, stateOf(res)), reading);
    settle(
      res,
      next,
      () => validate(schema, input),
      (result) => {
        if (!result.issues && unconverted.length === 0) {
          ownLocals(res).params = result.value;
          return next();
        }
        const reported = new Set(unconverted.map(({ path }) => path[0]));
        const found = Array.from(result.issues ?? [], (issue) =>
          fieldIssues(issue as unknown as RawIssue, input),
        ).flat();
        const issues = [...unconverted, ...found.filter(({ path: [name] }) => !reported.has(name))];
        next(issues.length > 0 ? paramsError(issues) : errors.InvalidArguments());
      },
    );
  };
}
