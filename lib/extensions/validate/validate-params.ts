import type { Request } from 'express';
import { runAppCode } from '../../core/express/next';
import { requestLocals } from '../../core/express/request-objects';
import { errorForIssues, mergedSources } from '../../core/params/sources';
import type { CoerceSpec, ParamsMiddleware } from '../../core/params/spec-types';
import { withDescription } from '../../core/state/middleware';
import { stateOf } from '../../core/state/state';
import * as is from '../../core/support/checks';
import { checkOptions, checkValue } from '../../core/support/options';
import type { OutputOf, Schema } from '../schemas/adapter';
import { aSchema, type Checked } from '../schemas/adapters';
import { mergedInput } from './input';
import { compileCoerce, literalNames, namesOf, planFor } from './plan';
import { checkRequestInput } from './recheck';

export interface ValidateParamsOptions {
  /** The types of parameters where they cannot be learnt from the schema, separators for lists, and other names. */
  coerce?: CoerceSpec;
}

/**
 * Runs a schema over the route's, the query's and the payload's parameters, into `res.locals.params`.
 *
 * @example
 * router.get('/list', validateParams(z.object({ limit: z.int().max(100).default(20) })), handler);
 */
export function validateParams<Given extends Schema>(
  schema: Given,
  options: ValidateParamsOptions = {},
): ParamsMiddleware<OutputOf<Given>> {
  checkValue('validateParams', 'the schema', schema, aSchema);
  checkOptions('validateParams', options, { coerce: is.plainObject });
  const coerce = compileCoerce('validateParams', options.coerce);
  const planned = planFor(schema, coerce);

  const handler: ParamsMiddleware<OutputOf<Given>> = function validateParams(req, res, next): void {
    const check = (): Checked | PromiseLike<Checked> => {
      const [state, plan] = [stateOf(res), planned()];
      const sources = mergedSources(req as Request, state, literalNames(plan, false), () => namesOf(plan));
      return checkRequestInput(schema, mergedInput(sources, plan, state));
    };
    runAppCode(res, next, check, ({ value, issues }) => {
      if (issues) throw errorForIssues(issues, req as Request, stateOf(res));
      requestLocals(res).params = value;
      next();
    });
  };
  return withDescription(handler, { name: 'validateParams', schemas: { merged: schema }, coerce });
}
