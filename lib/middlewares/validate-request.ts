import type { Request } from 'express';
import { ownLocals } from '../express/locals';
import { described } from '../state/description';
import { settle } from '../express/settle';
import type { LocalsMiddleware } from '../params/1-declare/locals';
import { compileCoerce, planFor } from '../params/1-declare/plan';
import type { CoerceSpec } from '../params/1-declare/spec-types';
import { checkParts, PARTS, type Part } from '../params/4-check/parts';
import type { OutputOf, Schema } from '../schemas/adapter';
import { aSchema } from '../schemas/adapters';
import { stateOf } from '../state/state';
import { aPlainObject, checkOptions, type Checks } from '../support/options';

/** A schema for each part of the request that is to be checked. */
export type RequestSchemas = Partial<Record<Part, Schema>>;

export interface ValidateRequestOptions {
  /** As in `validateParams`. An entry applies to each part whose schema has that name. */
  coerce?: CoerceSpec;
}

type Outputs<Schemas extends RequestSchemas> = {
  [Name in keyof Schemas]: OutputOf<Schemas[Name]>;
};

const checks: Checks<RequestSchemas> = { params: aSchema, query: aSchema, body: aSchema, headers: aSchema };

/**
 * Checks the path's parameters, the query, the body and the headers, each by its own schema and with nothing merged.
 * The typed results go in `res.locals` under the same names.
 *
 * @example
 * router.patch('/books/:id', validateRequest({ params: z.object({ id: z.int() }), body: BookChanges }), handler);
 */
export function validateRequest<Schemas extends RequestSchemas>(
  schemas: Schemas & Record<Exclude<keyof Schemas, Part>, never>,
  options: ValidateRequestOptions = {},
): LocalsMiddleware<Outputs<Schemas>> {
  if (aSchema.test(schemas))
    throw new TypeError('validateRequest: say which part the schema is for, as in { body: schema }');
  checkOptions('validateRequest', schemas, checks);
  checkOptions('validateRequest', options, { coerce: aPlainObject });
  const coerced = compileCoerce('validateRequest', options.coerce);
  const plans = (Object.keys(PARTS) as Part[]).flatMap((part) => {
    const schema = (schemas as RequestSchemas)[part];
    return schema ? [{ part, plan: planFor(schema, coerced) }] : [];
  });
  if (plans.length === 0)
    throw new TypeError('validateRequest: give a schema for params, query, body or headers');

  const handler: LocalsMiddleware<Outputs<Schemas>> = function validateRequest(req, res, next): void {
    settle(
      res,
      next,
      () => checkParts(req as Request, stateOf(res), plans),
      (values) => {
        if (!Array.isArray(values)) return next(values);
        const locals = ownLocals(res);
        plans.forEach(({ part }, at) => (locals[part] = values[at]));
        next();
      },
    );
  };
  return described(handler, { name: 'validateRequest', schemas, coerce: coerced });
}
