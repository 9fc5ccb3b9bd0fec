import type { Request } from 'express';
import { errors } from '../errors/catalogue';
import type { State } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import { isRecord, shorten, typeName } from '../support/values';
import { brokenObjectFault, ignoresBody } from './interpret-body';
import { announcesBody, mayBeJson, mediaTypeOf } from './media-type';
import { checkQueryFields, mergeFields, warnOfIndentGuess } from './merge-fields';
import { lastText, queryOf } from './query';

function missingEnvelope(req: Request, state: State): Error {
  if (state.input.body?.text) return errors.InvalidRequest(state.input.body.fault);
  if (state.input.body || !announcesBody(req)) {
    return errors.InvalidRequest(
      `A ${req.method} needs a JSON envelope, but the body is empty; send at least {}`,
    );
  }
  const { type } = mediaTypeOf(req);
  const sent = type ? `as ${shorten(type, 80)}` : 'without a Content-Type';
  const fix = mayBeJson(type) ? 'this API does not read that type' : 'use application/json or text/plain';
  return errors.InvalidRequest(`The envelope was sent ${sent}; ${fix}`, { status: 415 });
}

function readEnvelope(req: Request, state: State, required: boolean): void {
  if (ignoresBody(req, state)) return;

  if (!state.input.body || state.input.body.fault) {
    if (required && ['POST', 'PUT', 'PATCH'].includes(req.method)) throw missingEnvelope(req, state);
    const fault = brokenObjectFault(state.input.body);
    if (fault) addWarning(state, WARNINGS.bodyIgnored, fault);
    return;
  }
  const envelope: unknown = req.body;
  if (!isRecord(envelope)) {
    throw errors.InvalidRequest(`The envelope must be a JSON object, not ${typeName(envelope)}`);
  }
  mergeFields(envelope, req, state);
  state.scope.envelope = envelope;
}

/** Merges the envelope in the body with the fields of the query. Throws `InvalidRequest` for one that cannot be used. */
export function mergeBody(req: Request, state: State, required: boolean): void {
  warnOfIndentGuess(lastText(queryOf(req, state), 'indent'), state);
  try {
    readEnvelope(req, state, required);
  } finally {
    // The query is checked last, so that its refusal has the envelope's `requestId`.
    if (!state.scope.merged) checkQueryFields(req, state);
  }
}
