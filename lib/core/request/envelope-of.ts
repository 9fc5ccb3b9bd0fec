import type { IncomingMessage } from 'node:http';
import type { Request, Response } from 'express';
import type { EnvelopeFields, Query } from '../state/input';
import { queryHasFields, stateOf, type State } from '../state/state';
import * as is from '../support/checks';
import { checkValue } from '../support/options';
import { atoi, toBool } from '../support/scalars';
import { getOwn, isRecord, safeGet } from '../support/values';
import { lastSentString, queryOf } from './query';

export type Mode = 'http' | 'cli';

/** The request's envelope, merged with its query. A field that was not sent is `undefined`. */
export interface RequestEnvelope {
  /** Any JSON value. The response repeats it digit for digit, even where this number is rounded. */
  readonly requestId: unknown;
  readonly command: string | undefined;
  readonly authToken: string | undefined;
  readonly indent: number | undefined;
  readonly jsonp: string | undefined;
  /** The envelope's `payload`, or the whole body where `mergeEnvelope` is not mounted. */
  readonly payload: unknown;
  readonly mode: Mode;
}

/** The names that belong to the envelope and not to a command, in the query and in the body. */
export const FIELD_NAMES = ['requestId', 'command', 'authToken', 'indent', 'jsonp', 'debugFossilG'];

function fieldsInQuery(query: Query): EnvelopeFields {
  const requestId = lastSentString(query, 'requestId') ?? undefined;
  const indent = lastSentString(query, 'indent');
  const jsonp = lastSentString(query, 'jsonp');
  const debug = lastSentString(query, 'debugFossilG');
  return {
    requestId,
    echo: requestId,
    command: lastSentString(query, 'command') ?? undefined,
    authToken: lastSentString(query, 'authToken') ?? undefined,
    envelopeToken: undefined,
    indent: indent ? atoi(indent) : undefined,
    // An undecodable name is still a request for JSONP, to be rejected as one.
    jsonp: jsonp === null ? '' : jsonp,
    debug: typeof debug === 'string' ? toBool(debug) : undefined,
  };
}

/** The query's fields, and the body's too once `mergeEnvelope` has added them. */
export function fieldsOf(req: Request, state: State): EnvelopeFields {
  state.scope.fields ??= fieldsInQuery(queryHasFields(state) ? queryOf(req, state) : []);
  return state.scope.fields;
}

/** The envelope's `payload`, or the whole body where `mergeEnvelope` has not run. */
export function payloadOf(req: Request, { scope: { merged, envelope } }: State): unknown {
  const body: unknown = req.body;
  if (!merged) {
    // A serverless host may leave an empty Buffer where there was no body.
    const isEmptyBuffer = Buffer.isBuffer(body) && body.length === 0;
    return isEmptyBuffer ? undefined : body;
  }
  if (!envelope) return undefined;
  if (body === envelope.payload) return body;
  // A sanitiser may have replaced `req.body` with a cleaned copy of the envelope.
  return getOwn(body, 'payload') ?? envelope.payload;
}

const aRequest: is.Check = {
  expected: "Express's req",
  test: (value) => isRecord(safeGet(value, 'headers')) && is.string.test(safeGet(value, 'url')),
};

/**
 * The envelope of a request. It works with nothing mounted, from the query and `req.body`.
 *
 * @example
 * const { payload, mode } = envelopeOf(req);
 */
export function envelopeOf(req: IncomingMessage): RequestEnvelope {
  checkValue('envelopeOf', 'its argument', req, aRequest);
  const request = req as Request;
  // A mock request has no response.
  const state = stateOf(request.res ?? ({ req } as Response));
  const { requestId, command, authToken, indent, jsonp } = fieldsOf(request, state);
  const payload = payloadOf(request, state);
  return { requestId, command, authToken, indent, jsonp, payload, mode: state.cli ? 'cli' : 'http' };
}
