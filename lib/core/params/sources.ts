import type { Request } from 'express';
import { errors, paramsError } from '../errors/catalogue';
import type { FieldIssue } from '../errors/issues';
import { logOnce } from '../log/log';
import { noteRoute } from '../express/command-name';
import { mountParams } from '../express/matching';
import { keepsSpellingsApart } from '../express/query-edits';
import type { Route } from '../express/route-table';
import { payloadOf } from '../request/envelope-of';
import { announcesBody, isForm, isJson, mayBeJson, mediaTypeOf } from '../request/headers';
import { brokenObjectFault, checkIsObject, ignoresBody } from '../request/interpret-body';
import { queryOf } from '../request/query';
import { hasBodyValue, isStillOnStream } from '../request/read-body';
import { isRest, type State } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import { getOwn, isPlainObject, isRecord } from '../support/values';
import { logUnreachedMerge, noteEarlyRead } from './early-read';
import { groupPairs, namesSpelledTwice, type Fields, type IsLiteral, type SentField } from './fields';
import { parseKeepingDigits, withExactIntegers } from './json';

/** A request's body, as far as parameters go. */
export interface Body {
  /** A form's fields, whose values are texts like the query's. */
  readonly form?: Fields;
  /** The payload. */
  readonly json?: unknown;
  /** Whether its integers beyond 2^53 are bigints for now, so that their digits are still known. */
  readonly hasExactIntegers?: boolean;
  /** Whether another parser has read it, and so has rounded any integer beyond 2^53. */
  readonly hasLostDigits?: boolean;
  /** The media type of a body that no parser has read. */
  readonly unread?: string;
}

export function pathFields({ params }: Request): Fields {
  const fields = new Map<string, SentField>();
  for (const [name, value] of Object.entries<unknown>(params)) {
    // Express 5 splits a wildcard into segments, and `router.param` may have left any value.
    if (Array.isArray(value)) fields.set(name, { values: [value.join('/')], parts: value });
    else if (value !== undefined) fields.set(name, { values: [value] });
  }
  return fields;
}

export function queryFields(req: Request, state: State, isLiteral: IsLiteral): Fields {
  const pairs = queryOf(req, state);
  const spelledTwice = namesSpelledTwice(pairs, isLiteral);
  const fields = groupPairs(
    pairs,
    isLiteral,
    spelledTwice && keepsSpellingsApart(req) ? spelledTwice : undefined,
  );
  const { cli } = state;
  if (cli) for (const [name, sent] of fields) sent.option = cli.flags.has(name) ? 'flag' : 'valued';
  return fields;
}

/** The headers with these names, in any letter case. A header that was repeated is a list with commas. */
export function headerFields({ headers }: Request, names: readonly string[]): Fields {
  const fields = new Map<string, SentField>();
  for (const name of names) {
    const text = (getOwn(headers, name.toLowerCase()) as string | string[] | undefined)?.toString();
    if (text !== undefined)
      fields.set(name, { values: [text], parts: text.split(',').map((part) => part.trim()) });
  }
  return fields;
}

/** `curl -d` labels whatever it sends as a form, and a form's parser makes a field's name of JSON. */
function checkIsNoJson(form: object, type: string): void {
  if (!Object.keys(form).some((name) => /^\s*(?:\[\s*)?\{\s*["}]/.test(name))) return;
  const text = `The body looks like JSON, but was sent as ${type}; send it as application/json`;
  throw errors.InvalidRequest(text, { status: 415 });
}

/** What `express.urlencoded` leaves of a value whose escapes are not UTF-8: all of it, still encoded. */
function isStillEncoded(text: string): boolean {
  if (/[^\w .*~%-]|%(?![\dA-F]{2})/.test(text)) return false;
  try {
    decodeURIComponent(text);
    return false;
  } catch {
    return true;
  }
}

/**
 * A form's parser reads bytes that are not UTF-8 without complaint, and keeps none of them. Somebody may have typed
 * `%EB`, but then its percent sign was escaped, and the body was longer.
 */
function garbledTest(form: Readonly<Record<string, unknown>>, req: Request): (text: string) => boolean {
  let isShort: boolean | undefined;
  const lengthIfTyped = (): number => {
    const texts = (value: unknown): string[] => [value].flat().filter((one) => typeof one === 'string');
    const pairs = Object.entries(form).flatMap(([name, value]) =>
      texts(value).map((text): [string, string] => [name, text]),
    );
    return new URLSearchParams(pairs).toString().length;
  };
  return (text) =>
    text.includes('\ufffd') ||
    (text.includes('%') &&
      isStillEncoded(text) &&
      (isShort ??= Number(req.headers['content-length']) < lengthIfTyped()));
}

/** The fields of a form that the app's own parser has read. */
function formFields(req: Request, type: string, isLiteral: IsLiteral): Fields {
  const form = req.body as Record<string, unknown>;
  checkIsNoJson(form, type);
  const isGarbled = garbledTest(form, req);
  const hasGarbled = (value: unknown): boolean =>
    typeof value === 'string'
      ? isGarbled(value)
      : (Array.isArray(value) || isPlainObject(value)) && Object.values(value).some(hasGarbled);
  const pairs = Object.entries(form).map(
    ([name, value]) => [name, hasGarbled(value) ? null : value] as const,
  );
  // Two spellings that are both still in the form are ones that its parser keeps apart.
  return groupPairs(pairs, isLiteral, namesSpelledTwice(pairs, isLiteral));
}

function jsonBody(req: Request, state: State): Body {
  const json = payloadOf(req, state);
  if (json !== undefined) checkIsObject(json, state);
  const { hasLargeNumbers, text } = state.input.body ?? {};
  if (text === undefined) return { json, hasLostDigits: true };
  if (!hasLargeNumbers) return { json };
  const whole = parseKeepingDigits(text);
  const digits = state.scope.merged ? getOwn(whole, 'payload') : whole;
  return { json: withExactIntegers(json, digits), hasExactIntegers: true };
}

export function bodyOf(req: Request, state: State, isLiteral: IsLiteral): Body {
  const { body: sniffed } = state.input;
  if (sniffed?.fault) {
    // Otherwise every parameter in that body would quietly count as absent.
    const fault = state.scope.merged ? undefined : brokenObjectFault(sniffed);
    if (fault) throw errors.InvalidRequest(fault);
    return sniffed.text ? { unread: mediaTypeOf(req).type } : {};
  }
  if (sniffed) return jsonBody(req, state);

  const body: unknown = req.body;
  if (isStillOnStream(req)) return { unread: mediaTypeOf(req).type };
  // A host leaves the bytes of any request here, even if there are none.
  if (Buffer.isBuffer(body)) return body.length > 0 ? { unread: mediaTypeOf(req).type } : {};
  // Express 4's parsers leave an empty object on a request that they did not read.
  const isRead = hasBodyValue(req) || (body !== undefined && req.readableDidRead);
  if (!isRead) return announcesBody(req) ? { unread: mediaTypeOf(req).type } : {};
  const { type } = mediaTypeOf(req);
  if (!isForm(type) || !isRecord(body)) return jsonBody(req, state);
  // A form has no envelope around its fields, whether or not `mergeEnvelope` let it through.
  return { form: formFields(req, type, isLiteral) };
}

/** The places where the parameters of `coerceParams` and `validateParams` can be, by precedence. */
export interface MergedSources extends Body {
  readonly path: Fields;
  readonly query: Fields;
  /** Whether a name in both the query and the body is refused if the values differ. Otherwise the query wins. */
  readonly refusesConflicts?: boolean;
}

/** The body may be meant for a later parser or for the handler, so it cannot be refused. */
function warnOfUnread(type: string, state: State): void {
  const fix = isJson(type) ? 'the app needs a JSON parser before it' : 'send it as application/json';
  const text = `The body was sent as ${type}, which this route does not read; ${fix}`;
  addWarning(state, WARNINGS.bodyIgnored, text);
}

type Declared = () => (readonly string[])[];

/** The declared names of the parameters that neither the path nor the query has. Undefined if any name may be wanted. */
function wantedFromBody({ path, query }: MergedSources, declared: Declared): string[] | undefined {
  const parameters = declared();
  const isSent = (name: string): boolean => path.has(name) || query.has(name);
  return parameters.length > 0 ? parameters.filter((names) => !names.some(isSent)).flat() : undefined;
}

/** Warns the client if a body that no parser has read may have held a parameter. */
function checkUnread(type: string, sources: MergedSources, state: State, declared: Declared): void {
  const isUnparsedJson = mayBeJson(type) && !state.input.body;
  if (isForm(type) || (isUnparsedJson && wantedFromBody(sources, declared)?.length !== 0))
    warnOfUnread(type, state);
}

/** Whether a `mergeEnvelope` further down could still find a payload in this body. */
function mayHoldPayload({ json, unread }: Body, state: State): boolean {
  if (state.scope.merged) return false;
  return unread === undefined ? getOwn(json, 'payload') !== undefined : mayBeJson(unread);
}

/** Gathers the path, the query and the body. `declared` gives each parameter's names; with none, any may be wanted. */
export function mergedSources(
  req: Request,
  state: State,
  isLiteral: IsLiteral,
  declared: Declared,
): MergedSources {
  noteRoute(req, state);
  const { form, json, hasExactIntegers, hasLostDigits, unread } = bodyOf(req, state, isLiteral);
  const [path, query] = [pathFields(req), queryFields(req, state, isLiteral)];
  const sources = {
    path,
    query,
    form,
    json,
    hasExactIntegers,
    hasLostDigits,
    unread,
    refusesConflicts: isRest(state),
  };
  if (ignoresBody(req, state)) return sources;

  if (unread) checkUnread(unread, sources, state, declared);
  if (mayHoldPayload(sources, state)) {
    const wanted = wantedFromBody(sources, declared);
    noteEarlyRead(state, (name) => getOwn(json, name) === undefined && (wanted?.includes(name) ?? true));
  }
  return sources;
}

/** Tells the log of a required parameter that a mount has matched, but that its router has not passed down. */
function logLostParams(issues: readonly FieldIssue[], req: Request): void {
  const route = req.route as Route | undefined;
  const absent = issues.filter(({ rule, in: part = 'path' }) => rule === 'required' && part === 'path');
  if (!route || absent.length === 0) return;
  for (const name of mountParams(req)) {
    if (name in req.params || !absent.some(({ path }) => path[0] === name)) continue;
    const fix = 'create each router below that mount with Router({ mergeParams: true })';
    logOnce(route, name, `${req.method} ${String(route.path)} never gets :${name} from its mount; ${fix}`);
  }
}

/** The error for these issues. A format that wants an object as input blames a missing body instead. */
export function errorForIssues(issues: readonly FieldIssue[], req: Request, state: State): Error {
  logLostParams(issues, req);
  logUnreachedMerge(issues, req, state);
  const lacksBody =
    !announcesBody(req) &&
    ['POST', 'PUT', 'PATCH'].includes(req.method) &&
    bodyOf(req, state, () => true).json === undefined;
  if (lacksBody && issues.some((issue) => (issue.in ?? 'body') === 'body')) checkIsObject(undefined, state);
  return paramsError(issues);
}
