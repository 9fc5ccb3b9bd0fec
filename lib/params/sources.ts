import type { Request } from 'express';
import { errors } from '../errors/catalogue';
import { noteRoute } from '../express/command-name';
import { payloadOf } from '../request/envelope-of';
import { brokenObjectFault } from '../request/interpret-body';
import { isForm, mediaTypeOf } from '../request/media-type';
import { queryOf } from '../request/query';
import type { Query } from '../state/input';
import type { State } from '../state/state';
import { isRecord, own } from '../support/values';
import type { ParamType, Refusal } from './convert';

/** The places where a request's parameters can be. */
export interface Sources {
  readonly route: Readonly<Record<string, unknown>>;
  readonly query: Query;
  readonly payload: unknown;
  /** Whether the payload is a form, whose values are strings like the query's. */
  readonly isForm: boolean;
  readonly flags: ReadonlySet<string> | undefined;
}

/** One parameter as it was sent: as text, as JSON, or in a form that cannot be read. */
export type Sent =
  | { readonly from: 'text'; readonly value: string }
  | { readonly from: 'json'; readonly value: unknown }
  | { readonly from: 'unreadable'; readonly value?: undefined; readonly refusal: Refusal };

const UNDECODABLE: Sent = {
  from: 'unreadable',
  refusal: { rule: 'invalid_format', message: 'has an escape that is not valid UTF-8' },
};
const VALUELESS: Sent = { from: 'unreadable', refusal: { rule: 'required', message: 'needs a value' } };

export function sourcesOf(req: Request, state: State): Sources {
  noteRoute(req, state);
  // Otherwise every parameter in that body would quietly count as absent.
  const fault = state.scope.merged ? undefined : brokenObjectFault(state.input.body);
  if (fault) throw errors.InvalidRequest(fault);

  // A form has no envelope around its fields, whether or not `mergeEnvelope` let it through.
  const isFormBody = !state.input.body && req.body !== undefined && isForm(mediaTypeOf(req).type);
  const payload: unknown = isFormBody
    ? req.body
    : state.input.body?.fault
      ? undefined
      : payloadOf(req, state);
  return {
    route: req.params,
    query: queryOf(req, state),
    payload,
    isForm: isFormBody,
    flags: state.cli?.flags,
  };
}

function inRoute({ route }: Sources, name: string, type: ParamType | undefined): Sent | undefined {
  const value = own(route, name);
  if (value === undefined) return undefined;
  // Express 5 splits a wildcard into segments, and `router.param` may have left any value.
  if (Array.isArray(value) && type !== 'array') return { from: 'text', value: value.join('/') };
  return typeof value === 'string' ? { from: 'text', value } : { from: 'json', value };
}

function inQuery({ query, flags }: Sources, name: string, type: ParamType | undefined): Sent | undefined {
  const value = query.get(name);
  if (value === undefined) return undefined;
  if (value === null) return UNDECODABLE;
  return flags?.has(name) && type !== undefined && type !== 'bool' ? VALUELESS : { from: 'text', value };
}

function inPayload({ payload, isForm }: Sources, name: string): Sent | undefined {
  const value = isRecord(payload) ? own(payload, name) : undefined;
  if (value === undefined) return undefined;
  return isForm && typeof value === 'string' ? { from: 'text', value } : { from: 'json', value };
}

const BY_PRECEDENCE = [inRoute, inQuery, inPayload];

/** The first value sent under one of a parameter's names. An empty number is passed over as absent. */
export function findParam(
  sources: Sources,
  names: readonly string[],
  type: ParamType | undefined,
): Sent | undefined {
  for (const lookUp of BY_PRECEDENCE) {
    for (const name of names) {
      const sent = lookUp(sources, name, type);
      if (sent && !(sent.value === '' && (type === 'int' || type === 'number'))) return sent;
    }
  }
  return undefined;
}
