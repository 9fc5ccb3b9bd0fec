// With `coerce: false`, a schema gets each part of the request as Express's parsers left it.

import type { Request } from 'express';
import type { FieldIssue } from '../../core/errors/issues';
import { isAsSent } from '../../core/express/query-edits';
import type { Body } from '../../core/params/body';
import { CONFLICT } from '../../core/params/read-merged';
import type { MergedSources } from '../../core/params/sources';
import { FIELD_NAMES, payloadOf } from '../../core/request/envelope-of';
import { queryHasFields, type State } from '../../core/state/state';
import { getOwn, isRecord } from '../../core/support/values';
import { isNamed, type SchemaPlan } from './plan';
import type { SchemaInput } from './schema-input';

export function unconverted(input: unknown): SchemaInput {
  return { input, issues: [] };
}

/** `req.query`, without the fields of an envelope that is in use, since those would trip a strict schema. */
export function parsedQuery(req: Request, state: State, plan: SchemaPlan): object {
  const usesEnvelope = state.scope.writer !== undefined || state.scope.merged === true;
  if (!usesEnvelope || !queryHasFields(state)) return req.query;
  const isParameter = (name: string): boolean => !FIELD_NAMES.includes(name) || isNamed(plan, name);
  return Object.fromEntries(Object.entries(req.query).filter(([name]) => isParameter(name)));
}

/** Whether a parser has left the body as text or as bytes. */
export function isTextOrBytes(body: unknown): boolean {
  return typeof body === 'string' || Buffer.isBuffer(body);
}

/** `req.body`, or the payload in it. Undefined if there is none, also where Express 4 has left an empty object. */
export function parsedBody(req: Request, state: State, { form, json }: Body): unknown {
  if (form) return req.body;
  return json === undefined ? undefined : payloadOf(req, state);
}

function conflictsBetween(query: object, body: unknown, { path }: MergedSources): FieldIssue[] {
  function isInConflict([name, inQuery]: [string, unknown]): boolean {
    const inBody = getOwn(body, name);
    return inBody !== undefined && !path.has(name) && !isAsSent(inBody, inQuery);
  }
  return Object.entries(query)
    .filter(isInConflict)
    .map(([name]) => ({ path: [name], ...CONFLICT }));
}

/** The path, the query and the payload as one object. A payload that is no object goes to the schema alone. */
export function mergedAsParsed(
  req: Request,
  state: State,
  plan: SchemaPlan,
  sources: MergedSources,
): SchemaInput {
  const body = parsedBody(req, state, sources) ?? {};
  if (!isRecord(body)) return unconverted(body);
  const query = parsedQuery(req, state, plan);
  // An optional parameter that the path lacks is undefined in Express 4, and must not hide the query's.
  const inPath = Object.entries(req.params).filter(([name]) => sources.path.has(name));
  return {
    input: { ...body, ...query, ...Object.fromEntries(inPath) },
    issues: sources.rejectsConflicts ? conflictsBetween(query, body, sources) : [],
  };
}
