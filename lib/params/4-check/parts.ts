import type { Request } from 'express';
import { errors } from '../../errors/catalogue';
import { noteRoute } from '../../express/command-name';
import { queryOf } from '../../request/query';
import type { Checked } from '../../schemas/adapters';
import type { FieldIssue } from '../../schemas/field-issue';
import type { State } from '../../state/state';
import { andThen, shorten } from '../../support/values';
import { literalNames, type SchemaPlan } from '../1-declare/plan';
import { bodyOf, headerFields, pathFields, queryFields } from '../2-gather/sources';
import { fieldsInput, jsonInput, queryNames, type SchemaInput } from '../3-convert/for-schema';
import { plainQueryInput } from '../3-convert/plain-query';
import { checkInput } from './by-schema';
import { refusalOf } from './refusal';

/** The parts of a request that `validateRequest` checks, each with the word that an issue has for it. */
export const PARTS = { params: 'path', query: 'query', body: 'body', headers: 'header' } as const;

export type Part = keyof typeof PARTS;

type Reader = (req: Request, state: State, plan: SchemaPlan) => SchemaInput;

function unreadBody(type: string): Error {
  const sent = type ? `as ${shorten(type, 80)}, which this route does not read` : 'without a Content-Type';
  const fix =
    type === 'application/json'
      ? 'the app needs a JSON parser before validateRequest'
      : 'send it as application/json';
  return errors.InvalidRequest(`The body was sent ${sent}; ${fix}`, { status: 415 });
}

const READERS: Readonly<Record<Part, Reader>> = {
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
    throw unreadBody(body.unread);
  },
  headers(req, _state, plan) {
    // Every request has headers that no schema expects, so one that names some gets only those.
    const named = plan.objects.flatMap(({ names }) => names);
    return fieldsInput(headerFields(req, named.length > 0 ? named : Object.keys(req.headers)), plan);
  },
};

function checkPart({ schema, shape }: SchemaPlan, prepared: SchemaInput): Checked | PromiseLike<Checked> {
  if (prepared.input !== undefined) return checkInput(schema, prepared);
  const checkEmpty = (): Checked | PromiseLike<Checked> => checkInput(schema, { ...prepared, input: {} });
  if (shape.isImplied && !shape.open && !shape.types) return checkEmpty();
  // With no body where an object is required, it helps more to name the fields that are missing.
  return andThen(checkInput(schema, prepared), (first) =>
    first.issues && shape.objects ? checkEmpty() : first,
  );
}

/** A part of the request, and how to read it for its schema. */
export interface PartPlan {
  readonly part: Part;
  readonly plan: () => SchemaPlan;
}

/** Checks each part by its own schema, and gives their outputs in order. Otherwise it gives one error with all the issues. */
export function checkParts(
  req: Request,
  state: State,
  plans: readonly PartPlan[],
): unknown[] | Error | PromiseLike<unknown[] | Error> {
  noteRoute(req, state);
  const inputs = plans.map(({ part, plan }) => READERS[part](req, state, plan()));
  const values: unknown[] = [];
  let issues: FieldIssue[] | undefined;

  function checkNext(): unknown[] | Error | PromiseLike<unknown[] | Error> {
    const next = plans[values.length];
    const input = inputs[values.length];
    if (!next || !input) return issues ? refusalOf(issues, req, state) : values;
    return andThen(checkPart(next.plan(), input), (checked) => {
      values.push(checked.value);
      if (checked.issues) {
        issues ??= [];
        for (const { path, rule, message, value } of checked.issues)
          issues.push({ path, rule, message, value, in: PARTS[next.part] });
      }
      return checkNext();
    });
  }
  return checkNext();
}
