import type { Request } from 'express';
import { ownLocals } from '../express/locals';
import { described } from '../state/description';
import type { ParamsMiddleware } from '../params/1-declare/locals';
import { compileSpec } from '../params/1-declare/spec';
import type { ParamsOf, ParamSpec } from '../params/1-declare/spec-types';
import type { IsLiteral } from '../params/2-gather/fields';
import { mergedSources } from '../params/2-gather/merged';
import { coerceAll } from '../params/4-check/by-spec';
import { stateOf } from '../state/state';
import { aBoolean, aPlainObject, checkOptions, checkValue } from '../support/options';

export interface CoerceParamsOptions {
  /** Refuse a doubtful value instead of guessing, and read yes, no, on and off. Default: false, and true under `restApi`. */
  strict?: boolean;
}

/**
 * Reads the declared parameters from the route, the query and the payload into a typed `res.locals.params`.
 *
 * @example
 * router.get('/list', coerceParams({ limit: { type: 'int', default: 20 }, verbose: 'bool' }), handler);
 */
export function coerceParams<const Spec extends ParamSpec>(
  spec: Spec,
  options: CoerceParamsOptions = {},
): ParamsMiddleware<ParamsOf<Spec>> {
  checkValue('coerceParams', 'the spec', spec, aPlainObject);
  checkOptions('coerceParams', options, { strict: aBoolean });
  const declared = compileSpec('coerceParams', spec, options.strict);
  const names = new Set(declared.flatMap((param) => param.names));
  const isLiteral: IsLiteral = (name, root) => names.has(name) || !names.has(root);

  const handler: ParamsMiddleware<ParamsOf<Spec>> = function coerceParams(req, res, next): void {
    const state = stateOf(res);
    if (state.ending.timeout) return;
    try {
      ownLocals(res).params = coerceAll(
        declared,
        mergedSources(req as Request, state, isLiteral, () => declared.map((param) => param.names)),
        state,
      );
    } catch (error) {
      return next(error);
    }
    next();
  };
  return described(handler, { name: 'coerceParams', spec: declared });
}
