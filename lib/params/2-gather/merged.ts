import type { Request } from 'express';
import { noteRoute } from '../../express/command-name';
import { isForm, isJson, mayBeJson } from '../../request/media-type';
import { isRest, type State } from '../../state/state';
import { addWarning, WARNINGS } from '../../state/warnings';
import type { Fields, IsLiteral } from './fields';
import { bodyOf, pathFields, queryFields, type Body } from './sources';

/** The places where the parameters of `coerceParams` and `validateParams` can be, by precedence. */
export interface Merged extends Body {
  readonly path: Fields;
  readonly query: Fields;
  /** Whether a name in both the query and the body is refused if the values differ. Otherwise the query wins. */
  readonly refusesConflicts?: boolean;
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
  const { form, json, hasExactIntegers, unread } = bodyOf(req, state, isLiteral);
  const [path, query] = [pathFields(req), queryFields(req, state, isLiteral)];
  if (unread && (isForm(unread) || (mayBeJson(unread) && !state.input.body))) {
    const all = declared();
    const isSent = (names: readonly string[]): boolean =>
      names.some((name) => path.has(name) || query.has(name));
    if (isForm(unread) || all.length === 0 || !all.every(isSent)) warnOfUnread(unread, state);
  }
  return { path, query, form, json, hasExactIntegers, unread, refusesConflicts: isRest(state) };
}
