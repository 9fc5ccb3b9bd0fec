// Leans on Express running middleware in the order in which it was mounted, on it telling an error middleware by its four
// parameters, on an error never entering a router or a route, and on the names of its own layers and parsers.

import { logOnce } from '../errors/log';
import { memoize, safeGet } from '../support/values';
import { HIDDEN, mountedIn } from './mounted';
import { covers } from './path-templates';
import { written } from './route-paths';
import {
  descriptionIn,
  mayRespond,
  namedMethods,
  takesErrors,
  type Layer,
  type Mounted,
} from './route-table';

/** Tells what is wrong with the place of a part, from what stands above and below it in its router, at any depth. */
type Rule = (part: Mounted, above: readonly Mounted[], below: readonly Mounted[]) => string | undefined;

/** Whether every request for `other` passes `part`. */
const isFor = (part: Mounted, other: Mounted): boolean =>
  !part.path.includes(HIDDEN) && covers(part.path, other.path);
const siblingsOf = ({ within }: Mounted): readonly Layer[] => within.at(-1)?.layers ?? [];
const isRoute = ({ layer: { route } }: Mounted): boolean =>
  route !== undefined && namedMethods(route).some((method) => method !== 'options');

function routeName({ layer: { route }, path }: Mounted): string {
  return `${(route && namedMethods(route)[0]?.toUpperCase()) ?? 'ALL'} ${written(path) || '/'}`;
}

const mayAnswer = ({ layer }: Mounted): boolean => mayRespond(layer);

const raisesNothing = (layer: Layer): boolean =>
  takesErrors(layer) ||
  /^(?:query|expressInit|writeEnvelope)$/.test(descriptionIn(layer)?.name ?? layer.name);

const aboveItsErrors: Rule = (part, above, below) => {
  const { writesErrors, paranoia } = descriptionIn(part.layer) ?? {};
  if (!writesErrors && !paranoia) return undefined;
  const route = below.find((one) => isRoute(one) && covers(part.path, one.path));
  const earlier = siblingsOf(part).slice(0, siblingsOf(part).indexOf(part.layer));
  const isFirst = earlier.every(raisesNothing);
  // A `writeErrors` above the routes may be meant for a parser's errors, but a `dumbDownErrors` there is not.
  if (!isFirst && !(paranoia && route && !above.some(mayAnswer))) return undefined;
  return `never sees the errors of ${route ? routeName(route) : 'any route'}; mount it below the routes, in their router or one around it`;
};

const belowTheWriter: Rule = (part, above) => {
  const descriptions = above.map(({ layer }) => descriptionIn(layer) ?? {});
  if (!descriptionIn(part.layer)?.paranoia || descriptions.some(({ paranoia }) => paranoia)) return undefined;
  const at = descriptions.findLastIndex(
    ({ writesErrors }, index) => writesErrors && above[index]?.within === part.within,
  );
  const [writer, handlers] = [above[at], above.filter(mayAnswer)];
  const isIdle =
    writer && handlers.length > 0 && handlers.every((one) => above.indexOf(one) < at && isFor(writer, one));
  return isIdle
    ? 'stands below the writer of all errors; mount it above writeErrors, or give the preset its paranoia option'
    : undefined;
};

const hidesRoutes: Rule = (part, _above, below) => {
  const route =
    descriptionIn(part.layer)?.endsRouting && below.find((one) => isRoute(one) && isFor(part, one));
  return route ? `answers before ${routeName(route)} can; mount it below the routes` : undefined;
};

/** Only in the outermost app is it certain that nothing follows. A guard there may be meant for the unknown paths. */
const belowAllRoutes: Rule = (part, above) => {
  const { settings, spec, schemas, requestEnvelope } = descriptionIn(part.layer) ?? {};
  const isLast =
    part.within.length === 1 && siblingsOf(part).findLast((layer) => !takesErrors(layer)) === part.layer;
  const route =
    isLast &&
    (settings ?? spec ?? schemas ?? requestEnvelope) &&
    above.findLast((one) => isRoute(one) && isFor(part, one));
  return route
    ? `stands below ${routeName(route)}, where it has no effect; mount it above the routes`
    : undefined;
};

function logMisplaced(app: object): void {
  const parent = safeGet(app, 'parent');
  const rules = [aboveItsErrors, belowTheWriter, hidesRoutes, ...(parent ? [] : [belowAllRoutes])];
  const lists = new Map<unknown, Mounted[]>();
  for (const one of mountedIn(app)) {
    for (const list of one.within) if (!lists.get(list)?.push(one)) lists.set(list, [one]);
  }

  for (const [list, all] of lists) {
    for (const [at, part] of all.entries()) {
      const name = part.within.at(-1) === list && descriptionIn(part.layer)?.name;
      if (!name) continue;
      const [above, below] = [all.slice(0, at), all.slice(at + 1)];
      const fault = rules.map((rule) => rule(part, above, below)).find(Boolean);
      if (fault) logOnce(app, name + fault, `${name} ${fault}`);
    }
  }
  checkOrder(parent);
}

const checkApp = memoize((app: object): true => {
  try {
    logMisplaced(app);
  } catch {
    // This check only gives advice, so a router that it cannot read must not fail a request.
  }
  return true;
});

/** Logs each of our parts whose place in its router cannot be meant. An app is looked at once. */
export function checkOrder(app: unknown): void {
  if (typeof app === 'function') checkApp(app);
}
