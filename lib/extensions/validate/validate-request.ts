import type { Request } from 'express';
import type { FieldIssue } from '../../core/errors/issues';
import { noteRoute } from '../../core/express/command-name';
import { runAppCode } from '../../core/express/next';
import { requestLocals } from '../../core/express/request-objects';
import { errorForIssues } from '../../core/params/issues-error';
import type { Param } from '../../core/params/spec';
import type { CoerceSpec, LocalsMiddleware } from '../../core/params/spec-types';
import { withDescription } from '../../core/state/middleware';
import { stateOf, type State } from '../../core/state/state';
import * as is from '../../core/support/checks';
import { checkOptions } from '../../core/support/options';
import { andThen } from '../../core/support/values';
import type { OutputOf, Schema } from '../schemas/adapter';
import { aSchema } from '../schemas/adapters';
import type { Outcome } from './check';
import { aCoerceOption, compileCoerce, planFor, type SchemaPlan, type WithCoerceOff } from './plan';
import { checkRequestInput } from './recheck';
import { replaceParts } from './replace';
import { PARTS, type PartReader } from './request-parts';
import type { SchemaInput } from './schema-input';
import { readWithUpload, uploadOf, type Upload } from './uploads';

type RequestPart = 'params' | 'query' | 'body' | 'headers';

/** A part of the request, and how to read it for its schema. */
interface PartPlan {
  readonly part: RequestPart;
  readonly getPlan: () => SchemaPlan;
  readonly read: PartReader;
}

/** Where a schema wants an object, it is run on an empty one, since it helps more to name the missing fields. */
function checkMissingBody({ schema, shape }: SchemaPlan, prepared: SchemaInput): Outcome {
  const checkEmptyObject = (): Outcome => checkRequestInput(schema, { ...prepared, input: {} });
  // A library that makes everything optional would let `undefined` pass without looking at the fields.
  const mayTakeScalar = shape.open ?? shape.types;
  if (shape.isOptionalByDefault && !mayTakeScalar) return checkEmptyObject();
  return andThen(checkRequestInput(schema, prepared), (checked) =>
    checked.issues && shape.objects ? checkEmptyObject() : checked,
  );
}

function checkPart(plan: SchemaPlan, prepared: SchemaInput): Outcome {
  if (prepared.input === undefined) return checkMissingBody(plan, prepared);
  return checkRequestInput(plan.schema, prepared);
}

function withLocation(issues: readonly FieldIssue[], part: RequestPart): FieldIssue[] {
  return issues.map((issue) => ({ ...issue, in: PARTS[part].location }));
}

/** Checks each part by its own schema, in turn. It gives their outputs by name, or all their issues. */
function checkParts(req: Request, state: State, plans: readonly PartPlan[], upload?: Upload): Outcome {
  noteRoute(req, state);
  const pending = plans.map(({ part, getPlan, read }) => {
    const plan = getPlan();
    const hasFiles = upload !== undefined && part === 'body';
    const input = hasFiles
      ? readWithUpload(upload, (source) => read(source, state, plan))
      : read(req, state, plan);
    return { part, plan, input };
  });
  const outputs: Record<string, unknown> = {};
  let issues: FieldIssue[] | undefined;

  // This is a loop by recursion, since any schema may be async.
  function checkRemaining(): Outcome {
    const current = pending.shift();
    if (!current) return { value: outputs, issues };
    return andThen(checkPart(current.plan, current.input), (checked) => {
      outputs[current.part] = checked.value;
      if (checked.issues) issues = [...(issues ?? []), ...withLocation(checked.issues, current.part)];
      return checkRemaining();
    });
  }
  return checkRemaining();
}

function checkRequest(req: Request, state: State, plans: readonly PartPlan[], body?: PartPlan): Outcome {
  const pendingUpload = body && uploadOf(req, body.getPlan().shape);
  if (!pendingUpload) return checkParts(req, state, plans);
  return pendingUpload.then((upload) => checkParts(req, state, plans, upload));
}

/** A schema for each part of the request that is to be checked. */
export type RequestSchemas = Partial<Record<RequestPart, Schema>>;

export interface ValidateRequestOptions {
  /** As in `validateParams`. An entry applies to each part whose schema has that name. */
  coerce?: CoerceSpec;
  /** True also puts the checked values in `req.params`, `req.query` and `req.body`. Default: false. */
  replace?: boolean;
}

type Outputs<Schemas extends RequestSchemas> = { [Name in keyof Schemas]: OutputOf<Schemas[Name]> };

const checks: is.Checks<RequestSchemas> = {
  params: aSchema,
  query: aSchema,
  body: aSchema,
  headers: aSchema,
};

function planParts(schemas: RequestSchemas, coerced: readonly Param[], converts: boolean): PartPlan[] {
  const parts = Object.keys(PARTS) as RequestPart[];
  return parts.flatMap((part) => {
    const schema = schemas[part];
    const read = converts ? PARTS[part].read : PARTS[part].asParsed;
    return schema ? [{ part, read, getPlan: planFor(schema, coerced) }] : [];
  });
}

/**
 * Checks the path's parameters, the query, the body and the headers, each by its own schema and with nothing merged.
 * The typed results go in `res.locals` under the same names.
 *
 * @example
 * router.patch('/books/:id', validateRequest({ params: z.object({ id: z.int() }), body: BookChanges }), handler);
 */
export function validateRequest<Schemas extends RequestSchemas>(
  schemas: Schemas & Record<Exclude<keyof Schemas, RequestPart>, never>,
  options: WithCoerceOff<ValidateRequestOptions> = {},
): LocalsMiddleware<Outputs<Schemas>> {
  if (aSchema.test(schemas))
    throw new TypeError('validateRequest: say which part the schema is for, as in { body: schema }');
  checkOptions('validateRequest', schemas, checks);
  checkOptions('validateRequest', options, { coerce: aCoerceOption, replace: is.boolean });
  const coerced = compileCoerce('validateRequest', options.coerce);
  const plans = planParts(schemas, coerced, options.coerce !== false);
  const bodyPlan = plans.find(({ part }) => part === 'body');
  const { replace } = options;
  if (plans.length === 0)
    throw new TypeError('validateRequest: give a schema for params, query, body or headers');

  const handler: LocalsMiddleware<Outputs<Schemas>> = function validateRequest(req, res, next): void {
    const check = (): Outcome => checkRequest(req as Request, stateOf(res), plans, bodyPlan);
    runAppCode(res, next, check, ({ value, issues }) => {
      if (issues) return next(errorForIssues(issues, req as Request, stateOf(res)));
      Object.assign(requestLocals(res), value);
      if (replace) replaceParts(req as Request, stateOf(res), value as Record<string, unknown>);
      next();
    });
  };
  return withDescription(handler, { name: 'validateRequest', schemas, coerce: coerced });
}
