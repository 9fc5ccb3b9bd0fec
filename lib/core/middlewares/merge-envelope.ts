import type { NextFunction, Request, Response } from 'express';
import { errors } from '../errors/catalogue';
import { chain } from '../express/next';
import { badCallback } from '../formats/jsonp';
import { logMissedPayload } from '../params/early-read';
import { bodyMiddleware } from '../request/body-middleware';
import { announcesBody, expectsBody, mayBeJson, mediaTypeOf } from '../request/headers';
import { brokenObjectMessage, ignoresBody } from '../request/interpret-body';
import { checkQueryFields, mergeFields, warnOfIndentGuess } from '../request/merge-fields';
import { lastSentString, queryOf } from '../request/query';
import { withDescription, type Middleware } from '../state/middleware';
import { stateOf, type State } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import * as is from '../support/checks';
import { checkOptions } from '../support/options';
import { isRecord, shorten, typeName } from '../support/values';

/** Says why a request has no envelope: its body is not JSON, is empty, or has a type that was not read. */
function missingEnvelopeError(req: Request, state: State): Error {
  const sniffed = state.input.body;
  // The body has content, but that is not JSON, and `fault` says why.
  if (sniffed?.text) return errors.InvalidRequest(sniffed.fault);
  const isEmpty = sniffed !== undefined || !announcesBody(req);
  if (isEmpty)
    return errors.InvalidRequest(
      `A ${req.method} needs a JSON envelope, but the body is empty; send at least {}`,
    );

  const { type } = mediaTypeOf(req);
  const sent = type ? `as ${shorten(type, 80)}` : 'without a Content-Type';
  const fix = mayBeJson(type) ? 'this API does not read that type' : 'use application/json or text/plain';
  return errors.InvalidRequest(`The envelope was sent ${sent}; ${fix}`, { status: 415 });
}

/** Goes on without an envelope where that is allowed, with a warning if the body looks like a broken one. */
function acceptNoEnvelope(req: Request, state: State, required: boolean): void {
  if (required && expectsBody(req)) throw missingEnvelopeError(req, state);
  const syntaxError = brokenObjectMessage(state.input.body);
  if (syntaxError) addWarning(state, WARNINGS.bodyIgnored, syntaxError);
}

function readEnvelope(req: Request, state: State, required: boolean): void {
  if (ignoresBody(req, state)) return;
  const hasJsonBody = state.input.body !== undefined && !state.input.body.fault;
  if (!hasJsonBody) return acceptNoEnvelope(req, state, required);

  const envelope: unknown = req.body;
  if (!isRecord(envelope)) {
    throw errors.InvalidRequest(`The envelope must be a JSON object, not ${typeName(envelope)}`);
  }
  mergeFields(envelope, req, state);
  state.scope.envelope = envelope;
  logMissedPayload(req, state);
}

/** Merges the envelope in the body with the fields of the query. Throws `InvalidRequest` for one that cannot be used. */
function mergeWithQuery(req: Request, state: State, required: boolean): void {
  warnOfIndentGuess(lastSentString(queryOf(req, state), 'indent'), state);
  try {
    readEnvelope(req, state, required);
  } finally {
    // The query is checked last, so that the error for it has the envelope's `requestId`.
    if (!state.scope.merged) checkQueryFields(req, state);
  }
}

/** The error for a `jsonp` field that is not a valid callback name, if the response would be JSONP. */
function jsonpCallbackError({ scope }: State): unknown {
  return scope.writer?.jsonp ? badCallback(scope.fields?.jsonp) : undefined;
}

export interface MergeEnvelopeOptions {
  /** Whether POST, PUT and PATCH must bring an envelope. False lets forms and uploads through. Default: true. */
  required?: boolean;
}

export const mergeChecks: is.Checks<MergeEnvelopeOptions> = { required: is.boolean };

/**
 * Reads the request envelope from the body and merges it with the query, for `envelopeOf(req)`.
 * Where no `sniffJson` has run, it runs one with the defaults.
 *
 * @example
 * app.use('/json', mergeEnvelope({ required: false }), router);
 */
export function mergeEnvelope(options: MergeEnvelopeOptions = {}): Middleware {
  checkOptions('mergeEnvelope', options, mergeChecks);
  const { required = true } = options;

  function merge(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    state.scope.mount ??= req.baseUrl;
    try {
      mergeWithQuery(req, state, required);
    } catch (error) {
      return next(error);
    } finally {
      state.scope.merged = true;
    }
    next(jsonpCallbackError(state));
  }
  const parseAndMerge = chain(bodyMiddleware({}), merge);

  function mergeEnvelope(req: Request, res: Response, next: NextFunction): void {
    const hasSniffJsonRun = stateOf(res).scope.sniffed;
    if (hasSniffJsonRun) merge(req, res, next);
    else parseAndMerge(req, res, next);
  }
  return withDescription(mergeEnvelope, { name: 'mergeEnvelope', requestEnvelope: { required } });
}
