import type { Request } from 'express';
import { ownLocals } from '../express/locals';
import { described } from '../state/description';
import { settle } from '../express/settle';
import type { ParamsMiddleware } from '../params/1-declare/locals';
import { compileCoerce, literalNames, namesOf, planFor } from '../params/1-declare/plan';
import type { CoerceSpec } from '../params/1-declare/spec-types';
import { mergedSources } from '../params/2-gather/merged';
import { mergedInput } from '../params/3-convert/for-schema';
import { checkInput } from '../params/4-check/by-schema';
import { refusalOf } from '../params/4-check/refusal';
import type { OutputOf, Schema } from '../schemas/adapter';
import { aSchema, type Checked } from '../schemas/adapters';
import { stateOf } from '../state/state';
import { aPlainObject, checkOptions, checkValue } from '../support/options';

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
  checkOptions('validateParams', options, { coerce: aPlainObject });
  const coerce = compileCoerce('validateParams', options.coerce);
  const planned = planFor(schema, coerce);

  const handler: ParamsMiddleware<OutputOf<Given>> = function validateParams(req, res, next): void {
    const check = (): Checked | PromiseLike<Checked> => {
      const [state, plan] = [stateOf(res), planned()];
      return checkInput(
        schema,
        mergedInput(
          mergedSources(req as Request, state, literalNames(plan, false), () => namesOf(plan)),
          plan,
          state,
        ),
      );
    };
    settle(res, next, check, ({ value, issues }) => {
      if (issues) throw refusalOf(issues, req as Request, stateOf(res));
      ownLocals(res).params = value;
      next();
    });
  };
  return described(handler, { name: 'validateParams', schemas: { merged: schema }, coerce });
}
