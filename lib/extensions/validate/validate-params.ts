import type { Request } from 'express';
import { runAppCode } from '../../core/express/next';
import { requestLocals } from '../../core/express/request-objects';
import { errorForIssues } from '../../core/params/issues-error';
import { mergedSources } from '../../core/params/sources';
import type { CoerceSpec, ParamsMiddleware } from '../../core/params/spec-types';
import { withDescription } from '../../core/state/middleware';
import { stateOf, type State } from '../../core/state/state';
import { checkOptions, checkValue } from '../../core/support/options';
import type { OutputOf, Schema } from '../schemas/adapter';
import { aSchema } from '../schemas/adapters';
import { mergedAsParsed } from './as-parsed';
import type { Outcome } from './check';
import { mergedInput } from './input';
import {
  aCoerceOption,
  compileCoerce,
  literalNames,
  namesOf,
  planFor,
  type SchemaPlan,
  type WithCoerceOff,
} from './plan';
import { checkRequestInput } from './recheck';
import type { SchemaInput } from './schema-input';
import { readWithUpload, uploadOf } from './uploads';

export interface ValidateParamsOptions {
  /** The types of parameters where they cannot be learnt from the schema, separators for lists, and other names. */
  coerce?: CoerceSpec;
}

function readParams(req: Request, state: State, plan: SchemaPlan, converts: boolean): SchemaInput {
  const sources = mergedSources(req, state, literalNames(plan, false), () => namesOf(plan));
  return converts ? mergedInput(sources, plan, state) : mergedAsParsed(req, state, plan, sources);
}

function checkParams(req: Request, state: State, plan: SchemaPlan, converts: boolean): Outcome {
  const pendingUpload = uploadOf(req, plan.shape);
  if (!pendingUpload) return checkRequestInput(plan.schema, readParams(req, state, plan, converts));
  return pendingUpload.then((upload) => {
    const input = readWithUpload(upload, (source) => readParams(source, state, plan, converts));
    return checkRequestInput(plan.schema, input);
  });
}

/**
 * Runs a schema over the route's, the query's and the payload's parameters, into `res.locals.params`.
 *
 * @example
 * router.get('/list', validateParams(z.object({ limit: z.int().max(100).default(20) })), handler);
 */
export function validateParams<Given extends Schema>(
  schema: Given,
  options: WithCoerceOff<ValidateParamsOptions> = {},
): ParamsMiddleware<OutputOf<Given>> {
  checkValue('validateParams', 'the schema', schema, aSchema);
  checkOptions('validateParams', options, { coerce: aCoerceOption });
  const coerce = compileCoerce('validateParams', options.coerce);
  const converts = options.coerce !== false;
  const getPlan = planFor(schema, coerce);

  const handler: ParamsMiddleware<OutputOf<Given>> = function validateParams(req, res, next): void {
    const check = (): Outcome => checkParams(req as Request, stateOf(res), getPlan(), converts);
    runAppCode(res, next, check, ({ value, issues }) => {
      if (issues) throw errorForIssues(issues, req as Request, stateOf(res));
      requestLocals(res).params = value;
      next();
    });
  };
  return withDescription(handler, { name: 'validateParams', schemas: { merged: schema }, coerce });
}
