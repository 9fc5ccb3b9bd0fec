import { isDeepStrictEqual } from 'node:util';
import type { Request } from 'express';
import { noteRoute } from '../express/command-name';
import { isForm, isJson, mayBeJson } from '../request/media-type';
import { isRest, type State } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import { isRecord, own, scalarText } from '../support/values';
import { readSent, type TextRules } from './read-text';
import type { Fields, IsLiteral } from './sent';
import type { Shape } from './shape';
import { bodyOf, pathFields, queryFields, type Body } from './sources';

/** The places where the parameters of `coerceParams` and `validateParams` can be, by precedence. */
export interface Merged extends Body {
  readonly path: Fields;
  readonly query: Fields;
  /** Whether a name in both the query and the body is refused if the values differ. Otherwise the query wins. */
  readonly refusesConflicts?: boolean;
}

/** The rules for the path and the query, and those for the body. */
export interface MergedRules {
  readonly query: TextRules;
  readonly body: TextRules;
}

/** The body may be meant for a later parser or for the handler, so it cannot be refused. */
function warnOfUnread(type: string, state: State): void {
  const fix = isJson(type) ? 'the app needs a JSON parser before it' : 'send it as application/json';
  addWarning(
    state,
    WARNINGS.bodyIgnored,
    `The body was sent as ${type}, which this route does not read; ${fix}`,
  );
}

/** `declared` gives the names of each parameter. With none, any name may be wanted. */
export function mergedSources(
  req: Request,
  state: State,
  isLiteral: IsLiteral,
  declared: () => (readonly string[])[],
): Merged {
  noteRoute(req, state);
  const { form, json, unread } = bodyOf(req, state, isLiteral);
  const [path, query] = [pathFields(req), queryFields(req, state, isLiteral)];
  if (unread && (isForm(unread) || (mayBeJson(unread) && !state.input.body))) {
    const all = declared();
    const isSent = (names: readonly string[]): boolean =>
      names.some((name) => path.has(name) || query.has(name));
    if (isForm(unread) || all.length === 0 || !all.every(isSent)) warnOfUnread(unread, state);
  }
  return { path, query, form, json, refusesConflicts: isRest(state) };
}

function readFirst(fields: Fields, names: Names, shape: Shape, rules: TextRules): unknown {
  if (fields.size === 0) return undefined;
  for (const name of names) {
    const sent = fields.get(name);
    const value = sent && readSent(sent, shape, [names[0]], rules);
    if (value !== undefined) return value;
  }
  return undefined;
}

function readFromBody({ form, json }: Merged, names: Names, shape: Shape, rules: TextRules): unknown {
  if (form) return readFirst(form, names, shape, rules);
  for (const name of isRecord(json) ? names : []) {
    const sent = own(json, name);
    const value = sent === undefined ? sent : rules.readJson(sent, shape, [names[0]]);
    if (value !== undefined) return value;
  }
  return undefined;
}

/** Scalars are compared as text, since one side may be a text that the schema has yet to convert. */
function isSameValue(one: unknown, other: unknown): boolean {
  return (
    (scalarText(one) !== undefined && scalarText(one) === scalarText(other)) || isDeepStrictEqual(one, other)
  );
}

/** A parameter's name, then its aliases. */
export type Names = readonly [string, ...string[]];

/** The first value under one of a parameter's names: in the path, then the query, then the body. */
export function readMerged(sources: Merged, names: Names, shape: Shape, rules: MergedRules): unknown {
  const inPath = readFirst(sources.path, names, shape, rules.query);
  if (inPath !== undefined) return inPath;
  const inQuery = readFirst(sources.query, names, shape, rules.query);
  if (inQuery !== undefined && !sources.refusesConflicts) return inQuery;
  const inBody = readFromBody(sources, names, shape, rules.body);
  if (inQuery !== undefined && inBody !== undefined && !isSameValue(inQuery, inBody)) {
    rules.query.issues.push({
      path: [names[0]],
      rule: 'invalid',
      message: 'has one value in the query and another in the body',
    });
  }
  return inQuery ?? inBody;
}
