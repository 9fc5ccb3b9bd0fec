import type { Request } from 'express';
import { errors } from '../../core/errors/catalogue';
import type { FieldIssue } from '../../core/errors/issues';
import { noteRoute } from '../../core/express/command-name';
import { runAppCode } from '../../core/express/next';
import { requestLocals } from '../../core/express/request-objects';
import { bodyOf, errorForIssues, headerFields, pathFields, queryFields } from '../../core/params/sources';
import type { CoerceSpec, LocalsMiddleware } from '../../core/params/spec-types';
import { ignoresBody } from '../../core/request/interpret-body';
import { queryOf } from '../../core/request/query';
import { withDescription } from '../../core/state/middleware';
import { stateOf, type State } from '../../core/state/state';
import * as is from '../../core/support/checks';
import { checkOptions } from '../../core/support/options';
import { andThen, shorten } from '../../core/support/values';
import type { OutputOf, Schema } from '../schemas/adapter';
import { aSchema, type Checked } from '../schemas/adapters';
import { fieldsInput, jsonInput, queryNames, type SchemaInput } from './input';
import { plainQueryInput } from './plain-query';
import { compileCoerce, literalNames, planFor, type SchemaPlan } from './plan';
import { checkRequestInput } from './recheck';

/** The parts of a request that `validateRequest` checks, each with the word that an issue has for it. */
const PARTS = { params: 'path', query: 'query', body: 'body', headers: 'header' } as const;

type RequestPart = keyof typeof PARTS;

type Reader = (req: Request, state: State, plan: SchemaPlan) => SchemaInput;

function unreadBody(type: string): Error {
  const sent = type ? `as ${shorten(type, 80)}, which this route does not read` : 'without a Content-Type';
  const fix =
    type === 'application/json'
      ? 'the app needs a JSON parser before validateRequest'
      : 'send it as application/json';
  return errors.InvalidRequest(`The body was sent ${sent}; ${fix}`, { status: 415 });
}

function ignoredBody({ method }: Request): Error {
  const text = `The body was sent with ${method}, and this route does not read the body of a ${method}`;
  return errors.InvalidRequest(text, { status: 415 });
}

const READERS: Readonly<Record<RequestPart, Reader>> = {
  params: (req, _state, plan) => fieldsInput(pathFields(req), plan),
  query(req, state, plan) {
    const plain = state.cli ? undefined : plainQueryInput(queryOf(req, state), plan);
    if (plain) return plain;
    const fields = queryFields(req, state, literalNames(plan, true));
    return fieldsInput(fields, plan, queryNames(fields, plan, state));
  },
  body(req, state, plan) {
    const body = bodyOf(req, state, literalNames(plan, true));
    if (body.form) return fieldsInput(body.form, plan);
    if (body.unread === undefined) return jsonInput(body, plan);
    // Plain text that `sniffJson` has read, and bytes, are a body too, for a schema that may take them.
    const { types, open } = plan.shape;
    if (typeof req.body === 'string' ? types?.includes('string') : Buffer.isBuffer(req.body) && open)
      return jsonInput({ json: req.body }, plan);
    throw ignoresBody(req, state) ? ignoredBody(req) : unreadBody(body.unread);
  },
  headers(req, _state, plan) {
    // Every request has headers that no schema expects, so one that names some gets only those.
    const named = plan.objects.flatMap(({ names }) => names);
    return fieldsInput(headerFields(req, named.length > 0 ? named : Object.keys(req.headers)), plan);
  },
};

function checkPart({ schema, shape }: SchemaPlan, prepared: SchemaInput): Checked | PromiseLike<Checked> {
  if (prepared.input !== undefined) return checkRequestInput(schema, prepared);
  const checkEmpty = (): Checked | PromiseLike<Checked> =>
    checkRequestInput(schema, { ...prepared, input: {} });
  if (shape.isOptionalByDefault && !shape.open && !shape.types) return checkEmpty();
  // With no body where an object is required, it helps more to name the fields that are missing.
  return andThen(checkRequestInput(schema, prepared), (first) =>
    first.issues && shape.objects ? checkEmpty() : first,
  );
}

/** A part of the request, and how to read it for its schema. */
interface PartPlan {
  readonly part: RequestPart;
  readonly plan: () => SchemaPlan;
}

/** Checks each part by its own schema, in turn. It gives their outputs by name, or all their issues. */
function checkParts(req: Request, state: State, plans: readonly PartPlan[]): Checked | PromiseLike<Checked> {
  noteRoute(req, state);
  const pending = plans.map(({ part, plan }) => ({ part, plan, input: READERS[part](req, state, plan()) }));
  const value: Record<string, unknown> = {};
  let issues: FieldIssue[] | undefined;

  function checkNext(): Checked | PromiseLike<Checked> {
    const next = pending.shift();
    if (!next) return { value, issues };
    return andThen(checkPart(next.plan(), next.input), (checked) => {
      value[next.part] = checked.value;
      if (checked.issues)
        issues = [...(issues ?? []), ...checked.issues.map((issue) => ({ ...issue, in: PARTS[next.part] }))];
      return checkNext();
    });
  }
  return checkNext();
}

/** A schema for each part of the request that is to be checked. */
export type RequestSchemas = Partial<Record<RequestPart, Schema>>;

export interface ValidateRequestOptions {
  /** As in `validateParams`. An entry applies to each part whose schema has that name. */
  coerce?: CoerceSpec;
}

type Outputs<Schemas extends RequestSchemas> = { [Name in keyof Schemas]: OutputOf<Schemas[Name]> };

const checks: is.Checks<RequestSchemas> = {
  params: aSchema,
  query: aSchema,
  body: aSchema,
  headers: aSchema,
};

/**
 * Checks the path's parameters, the query, the body and the headers, each by its own schema and with nothing merged.
 * The typed results go in `res.locals` under the same names.
 *
 * @example
 * router.patch('/books/:id', validateRequest({ params: z.object({ id: z.int() }), body: BookChanges }), handler);
 */
export function validateRequest<Schemas extends RequestSchemas>(
  schemas: Schemas & Record<Exclude<keyof Schemas, RequestPart>, never>,
  options: ValidateRequestOptions = {},
): LocalsMiddleware<Outputs<Schemas>> {
  if (aSchema.test(schemas))
    throw new TypeError('validateRequest: say which part the schema is for, as in { body: schema }');
  checkOptions('validateRequest', schemas, checks);
  checkOptions('validateRequest', options, { coerce: is.plainObject });
  const coerced = compileCoerce('validateRequest', options.coerce);
  const plans = (Object.keys(PARTS) as RequestPart[]).flatMap((part) => {
    const schema = (schemas as RequestSchemas)[part];
    return schema ? [{ part, plan: planFor(schema, coerced) }] : [];
  });
  if (plans.length === 0)
    throw new TypeError('validateRequest: give a schema for params, query, body or headers');

  const handler: LocalsMiddleware<Outputs<Schemas>> = function validateRequest(req, res, next): void {
    const check = (): Checked | PromiseLike<Checked> => checkParts(req as Request, stateOf(res), plans);
    runAppCode(res, next, check, ({ value, issues }) => {
      if (issues) return next(errorForIssues(issues, req as Request, stateOf(res)));
      Object.assign(requestLocals(res), value);
      next();
    });
  };
  return withDescription(handler, { name: 'validateRequest', schemas, coerce: coerced });
}
