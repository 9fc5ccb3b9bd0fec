// Checks the envelope's fields, such as `requestId` and `authToken`, and merges the body's with the query's.

import type { Request } from 'express';
import { errors } from '../errors/catalogue';
import { propertySource } from '../json/scan';
import { exactJson } from '../json/serialise';
import type { EnvelopeFields } from '../state/input';
import type { State } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import { atoi, isRoundedInteger, isWholeNumber } from '../support/scalars';
import { getOwn, shorten, typeName } from '../support/values';
import { isAtRoot } from './command-path';
import { FIELD_NAMES, fieldsOf } from './envelope-of';
import { lastSentString, queryOf } from './query';

type Envelope = Record<string, unknown>;

const MAX_REQUEST_ID_BYTES = 4096;

/** Indentation could blow a large, deep id up a thousandfold, so a longer id is echoed on one line. */
const MAX_INDENTED_ID = 256;

function checkIdSize(id: string): void {
  if (Buffer.byteLength(id) <= MAX_REQUEST_ID_BYTES) return;
  throw errors.InvalidRequest(`requestId is too long; the limit is ${MAX_REQUEST_ID_BYTES} bytes`);
}

export function warnOfIndentGuess(indent: string | null | undefined, state: State): void {
  if (!indent || isWholeNumber(indent)) return;
  addWarning(state, WARNINGS.guess, `indent is not an integer; it was read as ${atoi(indent)}`);
}

/** Below the mount's root the path names the command, and the `command` field is never used. */
function isUsed(name: string, req: Request): boolean {
  return name !== 'command' || isAtRoot(req);
}

/** Throws `InvalidRequest` for a field of the query that cannot be used. */
export function checkQueryFields(req: Request, state: State): void {
  const query = queryOf(req, state);
  if (query.length === 0) return;
  const fields = fieldsOf(req, state);
  const requestId = lastSentString(query, 'requestId');
  if (typeof requestId === 'string') {
    // The error for an id that is too long must not echo that id.
    fields.echo = undefined;
    checkIdSize(requestId);
    fields.echo = requestId;
  }
  const undecodable = FIELD_NAMES.find((name) => lastSentString(query, name) === null && isUsed(name, req));
  if (undecodable) throw errors.InvalidRequest(`${undecodable} has an escape that is not valid UTF-8`);
}

function warnOfRoundedId(json: string, state: State): void {
  const longIntegers = json.match(/\d{16,}/g) ?? [];
  if (!longIntegers.map(Number).some(isRoundedInteger)) return;
  addWarning(
    state,
    WARNINGS.roundedId,
    'An earlier body parser may have rounded requestId; send it as a string',
  );
}

/** What the response repeats for an id. One that is no string is copied from the body's source, to keep its digits. */
function echoFor(id: unknown, state: State): unknown {
  if (typeof id === 'string') {
    checkIdSize(id);
    return id;
  }
  const body = state.input.body?.text;
  const asSent = body === undefined ? undefined : propertySource(body, 'requestId');
  const json = asSent ?? JSON.stringify(id);
  checkIdSize(json);
  if (asSent === undefined) warnOfRoundedId(json, state);
  return exactJson(json, json.length > MAX_INDENTED_ID ? undefined : id);
}

function mergeRequestId({ requestId }: Envelope, fields: EnvelopeFields, state: State): void {
  if (fields.requestId !== undefined || requestId === undefined) return;
  fields.echo = echoFor(requestId, state);
  fields.requestId = requestId;
}

function stringField(envelope: Envelope, name: string): string | undefined {
  const value = envelope[name] ?? undefined;
  if (value === undefined || typeof value === 'string') return value;
  throw errors.InvalidRequest(`${name} must be a string, not ${typeName(value)}`);
}

function indentField(envelope: Envelope, state: State): number | undefined {
  const indent = envelope.indent ?? '';
  if (indent === '') return undefined;
  if (typeof indent === 'number') return Math.trunc(indent);
  if (typeof indent !== 'string')
    throw errors.InvalidRequest(`indent must be a number, not ${typeName(indent)}`);
  warnOfIndentGuess(indent, state);
  return atoi(indent);
}

/** A `command` of the wrong type is rejected only where it would be used. */
function commandField(envelope: Envelope, req: Request): string | undefined {
  const { command } = envelope;
  if (command === undefined || typeof command === 'string') return command;
  return isAtRoot(req) ? stringField(envelope, 'command') : undefined;
}

function warnOfUnknownKeys(envelope: Envelope, state: State): void {
  const unknownKeys = Object.keys(envelope).filter((key) => key !== 'payload' && !FIELD_NAMES.includes(key));
  if (unknownKeys.length === 0) return;
  const names = shorten(unknownKeys.slice(0, 50).join(', '), 120);
  const message = `Unknown envelope keys were ignored: ${names}. Parameters go in "payload"`;
  addWarning(state, WARNINGS.unknownKeys, message);
}

/** Fills in the fields that the query has left open, so the query always wins. Throws `InvalidRequest` for a bad field. */
export function mergeFields(envelope: Envelope, req: Request, state: State): void {
  const fields = fieldsOf(req, state);
  // These fields shape the response, so they go first, and an error for another field still has them.
  try {
    fields.jsonp ??= stringField(envelope, 'jsonp');
  } finally {
    mergeRequestId(envelope, fields, state);
  }
  fields.indent ??= indentField(envelope, state);

  fields.command ??= commandField(envelope, req);
  fields.authToken ??= stringField(envelope, 'authToken');
  if (typeof envelope.authToken === 'string') fields.envelopeToken = envelope.authToken;
  fields.debug ??= Boolean(envelope.debugFossilG ?? getOwn(envelope.payload, 'debugFossilG'));
  warnOfUnknownKeys(envelope, state);
}
