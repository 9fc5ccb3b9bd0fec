// Gathers the places where a request has parameters: its path, its query and its body.

import type { Request } from 'express';
import { noteRoute } from '../express/command-name';
import { keepsSpellingsApart } from '../express/query-edits';
import { isForm, isJson, mayBeJson } from '../request/headers';
import { ignoresBody } from '../request/interpret-body';
import { queryOf } from '../request/query';
import { isRest, type State } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import { getOwn } from '../support/values';
import { bodyOf, type Body } from './body';
import { noteEarlyRead } from './early-read';
import { groupPairs, namesSpelledTwice, type Fields, type IsLiteral, type SentField } from './fields';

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
  const keptApart = spelledTwice && keepsSpellingsApart(req) ? spelledTwice : undefined;
  const fields = groupPairs(pairs, isLiteral, keptApart);
  if (!state.cli) return fields;

  for (const [name, field] of fields) field.option = state.cli.flags.has(name) ? 'flag' : 'valued';
  return fields;
}

/** The headers with these names, in any letter case. A header that was repeated is a list with commas. */
export function headerFields({ headers }: Request, names: readonly string[]): Fields {
  const fields = new Map<string, SentField>();
  for (const name of names) {
    const header = getOwn(headers, name.toLowerCase()) as string | string[] | undefined;
    const value = header?.toString();
    if (value === undefined) continue;
    fields.set(name, { values: [value], parts: value.split(',').map((part) => part.trim()) });
  }
  return fields;
}

/** The places where the parameters of `coerceParams` and `validateParams` can be, by precedence. */
export interface MergedSources extends Body {
  readonly path: Fields;
  readonly query: Fields;
  /** Whether a name in both the query and the body is rejected if the values differ. Otherwise the query wins. */
  readonly rejectsConflicts?: boolean;
}

/** Lists the declared parameters, each as its name and its aliases. An empty list means that any name may be wanted. */
type ListDeclared = () => (readonly string[])[];

/** The names of the declared parameters that neither the path nor the query has. Undefined if any name may be wanted. */
function wantedFromBody({ path, query }: MergedSources, listDeclared: ListDeclared): string[] | undefined {
  const parameters = listDeclared();
  if (parameters.length === 0) return undefined;
  const isSent = (name: string): boolean => path.has(name) || query.has(name);
  return parameters.filter((names) => !names.some(isSent)).flat();
}

/** Whether a body of this type, which no parser has read, may have held a parameter. */
function mayHoldParams(
  type: string,
  sources: MergedSources,
  state: State,
  listDeclared: ListDeclared,
): boolean {
  if (isForm(type)) return true;
  const isUnparsedJson = mayBeJson(type) && !state.input.body;
  return isUnparsedJson && wantedFromBody(sources, listDeclared)?.length !== 0;
}

/** An unread body gets only a warning, since it may be meant for a later parser or for the handler. */
function warnOfUnreadBody(type: string, state: State): void {
  const fix = isJson(type) ? 'the app needs a JSON parser before it' : 'send it as application/json';
  const message = `The body was sent as ${type}, which this route does not read; ${fix}`;
  addWarning(state, WARNINGS.bodyIgnored, message);
}

/** Whether a `mergeEnvelope` further down could still find a payload in this body. */
function mayHoldPayload({ json, unread }: Body, state: State): boolean {
  if (state.scope.merged) return false;
  return unread === undefined ? getOwn(json, 'payload') !== undefined : mayBeJson(unread);
}

/** Gathers the path, the query and the body, and takes note of a body whose parameters cannot be read from here. */
export function mergedSources(
  req: Request,
  state: State,
  isLiteral: IsLiteral,
  listDeclared: ListDeclared,
): MergedSources {
  noteRoute(req, state);
  const { form, json, largeNumbers, hasLostDigits, unread } = bodyOf(req, state, isLiteral);
  const sources = {
    path: pathFields(req),
    query: queryFields(req, state, isLiteral),
    form,
    json,
    largeNumbers,
    hasLostDigits,
    unread,
    rejectsConflicts: isRest(state),
  };
  if (ignoresBody(req, state)) return sources;

  if (unread && mayHoldParams(unread, sources, state, listDeclared)) warnOfUnreadBody(unread, state);
  if (mayHoldPayload(sources, state)) {
    const wanted = wantedFromBody(sources, listDeclared);
    const isWanted = (name: string): boolean => !wanted || wanted.includes(name);
    noteEarlyRead(state, (name) => getOwn(json, name) === undefined && isWanted(name));
  }
  return sources;
}
