// Reads each part of a request by itself, for `validateRequest`.

import type { Request } from 'express';
import { errors } from '../../core/errors/catalogue';
import { bodyOf } from '../../core/params/body';
import { headerFields, pathFields, queryFields } from '../../core/params/sources';
import { ignoresBody } from '../../core/request/interpret-body';
import { queryOf } from '../../core/request/query';
import type { State } from '../../core/state/state';
import { getOwn, shorten } from '../../core/support/values';
import { isTextOrBytes, parsedBody, parsedQuery, unconverted } from './as-parsed';
import { fieldsInput, jsonInput, queryNames } from './input';
import { plainQueryInput } from './plain-query';
import { literalNames, type SchemaPlan } from './plan';
import type { SchemaInput } from './schema-input';

function unreadBody(type: string): Error {
  const sent = type ? `as ${shorten(type, 80)}, which this route does not read` : 'without a Content-Type';
  const fix =
    type === 'application/json'
      ? 'the app needs a JSON parser before validateRequest'
      : 'send it as application/json';
  return errors.InvalidRequest(`The body was sent ${sent}; ${fix}`, { status: 415 });
}

function ignoredBody({ method }: Request): Error {
  const message = `The body was sent with ${method}, and this route does not read the body of a ${method}`;
  return errors.InvalidRequest(message, { status: 415 });
}

function errorForUnread(type: string, req: Request, state: State): Error {
  return ignoresBody(req, state) ? ignoredBody(req) : unreadBody(type);
}

function readParams(req: Request, _state: State, plan: SchemaPlan): SchemaInput {
  return fieldsInput(pathFields(req), plan);
}

function readQuery(req: Request, state: State, plan: SchemaPlan): SchemaInput {
  const plainInput = state.cli ? undefined : plainQueryInput(queryOf(req, state), plan);
  if (plainInput) return plainInput;
  const fields = queryFields(req, state, literalNames(plan, true));
  return fieldsInput(fields, plan, queryNames(fields, plan, state));
}

/** Whether `req.body` is plain text or bytes, and the schema may take that. */
function takesUnparsedBody(body: unknown, { shape }: SchemaPlan): boolean {
  if (typeof body === 'string') return shape.types?.includes('string') === true;
  return Buffer.isBuffer(body) && shape.open !== undefined;
}

function readBody(req: Request, state: State, plan: SchemaPlan): SchemaInput {
  const body = bodyOf(req, state, literalNames(plan, true));
  if (body.form) return fieldsInput(body.form, plan);
  if (body.unread === undefined) return jsonInput(body, plan);
  if (takesUnparsedBody(req.body, plan)) return jsonInput({ json: req.body }, plan);
  throw errorForUnread(body.unread, req, state);
}

/** Every request has headers that no schema expects, so a schema that names some gets only those. */
function headerNames(req: Request, plan: SchemaPlan): string[] {
  const declared = plan.objects.flatMap(({ names }) => names);
  return declared.length > 0 ? declared : Object.keys(req.headers);
}

function readHeaders(req: Request, _state: State, plan: SchemaPlan): SchemaInput {
  return fieldsInput(headerFields(req, headerNames(req, plan)), plan);
}

function paramsAsParsed(req: Request): SchemaInput {
  return unconverted(req.params);
}

function queryAsParsed(req: Request, state: State, plan: SchemaPlan): SchemaInput {
  return unconverted(parsedQuery(req, state, plan));
}

function bodyAsParsed(req: Request, state: State): SchemaInput {
  const body = bodyOf(req, state, () => true);
  if (body.unread === undefined) return unconverted(parsedBody(req, state, body));
  if (isTextOrBytes(req.body)) return unconverted(req.body);
  throw errorForUnread(body.unread, req, state);
}

function headersAsParsed(req: Request, _state: State, plan: SchemaPlan): SchemaInput {
  const headers = headerNames(req, plan).map(
    (name) => [name, getOwn(req.headers, name.toLowerCase())] as const,
  );
  return unconverted(Object.fromEntries(headers.filter(([, value]) => value !== undefined)));
}

export type PartReader = (req: Request, state: State, plan: SchemaPlan) => SchemaInput;

/**
 * The parts in the order in which they are checked. `location` is what an issue's `in` says, and `asParsed` takes the
 * place of `read` under `coerce: false`.
 */
export const PARTS = {
  params: { location: 'path', read: readParams, asParsed: paramsAsParsed },
  query: { location: 'query', read: readQuery, asParsed: queryAsParsed },
  body: { location: 'body', read: readBody, asParsed: bodyAsParsed },
  headers: { location: 'header', read: readHeaders, asParsed: headersAsParsed },
} as const;
