import type { NextFunction, Request, Response } from 'express';
import { errors } from '../errors/catalogue';
import { chain, type Middleware } from '../express/middleware';
import { badCallback } from '../formats/jsonp';
import { fieldsOf } from '../request/envelope-of';
import { announcesBody, mayBeJson, mediaTypeOf } from '../request/media-type';
import { checkQueryFields, mergeFields } from '../request/merge-fields';
import { queryOf } from '../request/query';
import { addWarning, WARNINGS } from '../response/warn';
import { stateOf, type SniffedBody, type State } from '../state/state';
import { aBoolean, checkOptions, type Checks } from '../support/options';
import { isRecord, shorten, typeName } from '../support/values';
import { ignoresBody, sniffJson } from './sniff-json';

export interface MergeEnvelopeOptions {
  /** Whether POST, PUT and PATCH must bring an envelope. False lets forms and uploads through. Default: true. */
  required?: boolean;
}

export const mergeChecks: Checks<MergeEnvelopeOptions> = { required: aBoolean };

/** The fault of a `text/plain` body that starts like a JSON object but is none. */
export function brokenObjectFault(body: SniffedBody | undefined): string | undefined {
  return body?.fault && /^\s*\{/.test(body.text ?? '') ? body.fault : undefined;
}

function missingEnvelope(req: Request, state: State): Error {
  if (state.body?.text) return errors.InvalidRequest(state.body.fault);
  if (state.body || !announcesBody(req)) {
    return errors.InvalidRequest(
      `A ${req.method} needs a JSON envelope, but the body is empty; send at least {}`,
    );
  }
  const { type } = mediaTypeOf(req);
  const sent = type ? `as ${shorten(type, 80)}` : 'without a Content-Type';
  const fix = mayBeJson(type) ? 'this API does not read that type' : 'use application/json or text/plain';
  return errors.InvalidRequest(`The envelope was sent ${sent}; ${fix}`, { status: 415 });
}

function merge(req: Request, state: State, required: boolean): void {
  const fields = fieldsOf(req, state);
  if (!state.merged) checkQueryFields(queryOf(req, state), fields, state);
  if (ignoresBody(req, state)) return;

  if (!state.body || state.body.fault) {
    if (required && ['POST', 'PUT', 'PATCH'].includes(req.method)) throw missingEnvelope(req, state);
    const fault = brokenObjectFault(state.body);
    if (fault) addWarning(state, WARNINGS.bodyIgnored, fault);
    return;
  }
  const envelope: unknown = req.body;
  if (!isRecord(envelope)) {
    throw errors.InvalidRequest(`The envelope must be a JSON object, not ${typeName(envelope)}`);
  }
  mergeFields(envelope, fields, state);
  state.payload = envelope.payload;
}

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

  function mergeSniffed(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    state.mount ??= req.baseUrl;
    try {
      merge(req, state, required);
    } catch (error) {
      return next(error);
    } finally {
      state.merged = true;
    }
    next(state.writer?.jsonp ? badCallback(state.fields?.jsonp) : undefined);
  }
  const sniffAndMerge = chain(sniffJson(), mergeSniffed);

  return function mergeEnvelope(req: Request, res: Response, next: NextFunction): void {
    (stateOf(res).sniffed ? mergeSniffed : sniffAndMerge)(req, res, next);
  };
}
