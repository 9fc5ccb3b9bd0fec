import type { NextFunction, Request, Response } from 'express';
import { errors } from '../errors/catalogue';
import { chain } from '../express/next';
import { badCallback } from '../formats/jsonp';
import { memberSource } from '../json/scan';
import { exactJson } from '../json/serialise';
import { logMissedPayload } from '../params/early-read';
import { isAtRoot } from '../request/command-path';
import { FIELD_NAMES, fieldsOf } from '../request/envelope-of';
import { announcesBody, mayBeJson, mediaTypeOf } from '../request/headers';
import { brokenObjectFault, ignoresBody } from '../request/interpret-body';
import { lastText, queryOf } from '../request/query';
import type { EnvelopeFields } from '../state/input';
import { withDescription, type Middleware } from '../state/middleware';
import { stateOf, type State } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import * as is from '../support/checks';
import { checkOptions } from '../support/options';
import { atoi, isRoundedInteger, isWholeNumber } from '../support/scalars';
import { getOwn, isRecord, shorten, typeName } from '../support/values';
import { sniffJson } from './sniff-json';

const MAX_REQUEST_ID_BYTES = 4096;

/** Indentation could blow a large, deep id up a thousandfold, so such an id is echoed on one line. */
const MAX_INDENTED_ID = 256;

function checkIdSize(id: unknown, source: string): void {
  if (Buffer.byteLength(typeof id === 'string' ? id : source) <= MAX_REQUEST_ID_BYTES) return;
  throw errors.InvalidRequest(`requestId is too long; the limit is ${MAX_REQUEST_ID_BYTES} bytes`);
}

function warnOfIndentGuess(indent: unknown, state: State): void {
  if (typeof indent !== 'string' || indent === '' || isWholeNumber(indent)) return;
  addWarning(state, WARNINGS.guess, `indent is not an integer; it was read as ${atoi(indent)}`);
}

/** Throws `InvalidRequest` for a field of the query that cannot be used. */
function checkQueryFields(req: Request, state: State): void {
  const query = queryOf(req, state);
  if (query.length === 0) return;
  const fields = fieldsOf(req, state);
  const requestId = lastText(query, 'requestId');
  if (typeof requestId === 'string') {
    fields.echo = undefined;
    checkIdSize(requestId, requestId);
    fields.echo = requestId;
  }
  const undecodable = FIELD_NAMES.find(
    (name) => lastText(query, name) === null && (name !== 'command' || isAtRoot(req)),
  );
  if (undecodable) throw errors.InvalidRequest(`${undecodable} has an escape that is not valid UTF-8`);
}

function mergeRequestId(id: unknown, fields: EnvelopeFields, state: State): void {
  let echo = id;
  if (typeof id === 'string') {
    checkIdSize(id, id);
  } else {
    const text = state.input.body?.text;
    const exact = text === undefined ? undefined : memberSource(text, 'requestId');
    const source = exact ?? JSON.stringify(id);
    checkIdSize(id, source);
    echo = exactJson(source, source.length > MAX_INDENTED_ID ? undefined : id);
    const longIntegers = (exact === undefined && source.match(/\d{16,}/g)) || [];
    const warning = 'An earlier body parser may have rounded requestId; send it as a string';
    if (longIntegers.map(Number).some(isRoundedInteger)) addWarning(state, WARNINGS.roundedId, warning);
  }
  fields.requestId = id;
  fields.echo = echo;
}

function stringField(envelope: Record<string, unknown>, name: string): string | undefined {
  const value = envelope[name] ?? undefined;
  if (value === undefined || typeof value === 'string') return value;
  throw errors.InvalidRequest(`${name} must be a string, not ${typeName(value)}`);
}

function indentField({ indent }: Record<string, unknown>, state: State): number | undefined {
  if (indent === undefined || indent === null || indent === '') return undefined;
  if (typeof indent === 'number') return Math.trunc(indent);
  if (typeof indent !== 'string')
    throw errors.InvalidRequest(`indent must be a number, not ${typeName(indent)}`);
  warnOfIndentGuess(indent, state);
  return atoi(indent);
}

/** Fills the fields that the query left open. Those that shape the answer go first, so that a refusal has them. */
function mergeFields(envelope: Record<string, unknown>, req: Request, state: State): void {
  const fields = fieldsOf(req, state);
  try {
    fields.jsonp ??= stringField(envelope, 'jsonp');
  } finally {
    if (fields.requestId === undefined && envelope.requestId !== undefined)
      mergeRequestId(envelope.requestId, fields, state);
  }
  fields.indent ??= indentField(envelope, state);
  // Below the root the path names the command, and this field is never used.
  if (envelope.command !== undefined && (typeof envelope.command === 'string' || isAtRoot(req))) {
    fields.command ??= stringField(envelope, 'command');
  }
  fields.authToken ??= stringField(envelope, 'authToken');
  if (typeof envelope.authToken === 'string') fields.envelopeToken = envelope.authToken;
  fields.debug ??= Boolean(envelope.debugFossilG ?? getOwn(envelope.payload, 'debugFossilG'));

  const unknown = Object.keys(envelope).filter((key) => key !== 'payload' && !FIELD_NAMES.includes(key));
  if (unknown.length > 0) {
    const names = shorten(unknown.slice(0, 50).join(', '), 120);
    const text = `Unknown envelope keys were ignored: ${names}. Parameters go in "payload"`;
    addWarning(state, WARNINGS.unknownKeys, text);
  }
}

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
  logMissedPayload(req, state);
}

/** Merges the envelope in the body with the fields of the query. Throws `InvalidRequest` for one that cannot be used. */
function mergeBody(req: Request, state: State, required: boolean): void {
  warnOfIndentGuess(lastText(queryOf(req, state), 'indent'), state);
  try {
    readEnvelope(req, state, required);
  } finally {
    // The query is checked last, so that its refusal has the envelope's `requestId`.
    if (!state.scope.merged) checkQueryFields(req, state);
  }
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

  function mergeSniffed(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    state.scope.mount ??= req.baseUrl;
    try {
      mergeBody(req, state, required);
    } catch (error) {
      return next(error);
    } finally {
      state.scope.merged = true;
    }
    next(state.scope.writer?.jsonp ? badCallback(state.scope.fields?.jsonp) : undefined);
  }
  const sniffAndMerge = chain(sniffJson(), mergeSniffed);

  function mergeEnvelope(req: Request, res: Response, next: NextFunction): void {
    (stateOf(res).scope.sniffed ? mergeSniffed : sniffAndMerge)(req, res, next);
  }
  return withDescription(mergeEnvelope, { name: 'mergeEnvelope', requestEnvelope: { required } });
}
