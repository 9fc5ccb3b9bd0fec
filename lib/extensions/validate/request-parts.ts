// Reads each part of a request by itself, for `validateRequest`.

import type { Request } from 'express';
import { errors } from '../../core/errors/catalogue';
import { bodyOf } from '../../core/params/body';
import { headerFields, pathFields, queryFields } from '../../core/params/sources';
import { ignoresBody } from '../../core/request/interpret-body';
import { queryOf } from '../../core/request/query';
import type { State } from '../../core/state/state';
import { shorten } from '../../core/support/values';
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
  throw ignoresBody(req, state) ? ignoredBody(req) : unreadBody(body.unread);
}

function readHeaders(req: Request, _state: State, plan: SchemaPlan): SchemaInput {
  // Every request has headers that no schema expects, so a schema that names some gets only those.
  const declared = plan.objects.flatMap(({ names }) => names);
  const names = declared.length > 0 ? declared : Object.keys(req.headers);
  return fieldsInput(headerFields(req, names), plan);
}

/** The parts in the order in which they are checked. `location` is what an issue's `in` says. */
export const PARTS = {
  params: { location: 'path', read: readParams },
  query: { location: 'query', read: readQuery },
  body: { location: 'body', read: readBody },
  headers: { location: 'header', read: readHeaders },
} as const;
