// Relies on this behaviour of Express: it runs middlewares in the order in which they were mounted, it knows an error
// middleware by its four parameters, and an error never enters a nested router or a route.

import { HIDDEN } from './mounted';
import { covers } from './path-templates';
import { routeSyntaxOf } from './route-paths';
import {
  descriptionIn,
  descriptionsIn,
  mayRespond,
  namedMethods,
  takesErrors,
  type Layer,
  type Mounted,
} from './route-table';

/** What stands above and below a middleware in its router, with the contents of nested routers. */
export interface Surroundings {
  readonly above: readonly Mounted[];
  readonly below: readonly Mounted[];
}

/** Says what is wrong with the place of a middleware, if anything is. The message follows the middleware's name. */
export type Rule = (middleware: Mounted, around: Surroundings) => string | undefined;

/** Whether every request for the path of `other` also matches the path of `middleware`. */
function coversPathOf(middleware: Mounted, other: Mounted): boolean {
  return !middleware.path.includes(HIDDEN) && covers(middleware.path, other.path);
}

/** The layers of the router that a middleware is mounted on, its own among them. */
const siblingsOf = ({ within }: Mounted): readonly Layer[] => within.at(-1)?.layers ?? [];

/** A route for all methods is a guard, and one for OPTIONS alone is there for CORS, so neither counts. */
function isRoute({ layer: { route } }: Mounted): boolean {
  return route !== undefined && namedMethods(route).some((method) => method !== 'options');
}

function routeName({ layer: { route }, path }: Mounted): string {
  const [method = 'all'] = route ? namedMethods(route) : [];
  return `${method.toUpperCase()} ${routeSyntaxOf(path) || '/'}`;
}

const mayBeHandler = ({ layer }: Mounted): boolean => mayRespond(layer);
const hidesErrors = ({ layer }: Mounted): boolean => Boolean(descriptionIn(layer)?.paranoia);
const writesErrors = ({ layer }: Mounted): boolean => Boolean(descriptionIn(layer)?.writesErrors);

/** Whether a layer never starts an error. `query` and `expressInit` are the two that Express 4 mounts by itself. */
function raisesNothing(layer: Layer): boolean {
  const name = descriptionIn(layer)?.name ?? layer.name;
  return takesErrors(layer) || ['query', 'expressInit', 'writeEnvelope'].includes(name);
}

function hasNoSourceOfErrorsAbove(middleware: Mounted): boolean {
  const siblings = siblingsOf(middleware);
  return siblings.slice(0, siblings.indexOf(middleware.layer)).every(raisesNothing);
}

const errorMiddlewareAboveRoutes: Rule = (middleware, { above, below }) => {
  if (!writesErrors(middleware) && !hidesErrors(middleware)) return undefined;
  const route = below.find((other) => isRoute(other) && covers(middleware.path, other.path));
  // A `writeErrors` above the routes may be meant for a parser's errors, but a `dumbDownErrors` there is not.
  const hidesOnlyParserErrors = hidesErrors(middleware) && route !== undefined && !above.some(mayBeHandler);
  if (!hasNoSourceOfErrorsAbove(middleware) && !hidesOnlyParserErrors) return undefined;
  return `never sees the errors of ${route ? routeName(route) : 'any route'}; mount it below the routes, in their router or one around it`;
};

const paranoiaBelowWriter: Rule = (middleware, { above }) => {
  if (!hidesErrors(middleware) || above.some(hidesErrors)) return undefined;
  const writer = above.findLast((other) => writesErrors(other) && other.within === middleware.within);
  const handlers = above.filter(mayBeHandler);
  if (!writer || handlers.length === 0) return undefined;

  const isServedByWriter = (handler: Mounted): boolean =>
    above.indexOf(handler) < above.indexOf(writer) && coversPathOf(writer, handler);
  if (!handlers.every(isServedByWriter)) return undefined;
  return 'stands below the writer of all errors; mount it above writeErrors, or give the preset its paranoia option';
};

const notFoundAboveRoutes: Rule = (middleware, { below }) => {
  if (!descriptionIn(middleware.layer)?.endsRouting) return undefined;
  const route = below.find((other) => isRoute(other) && coversPathOf(middleware, other));
  if (!route) return undefined;
  return `answers before ${routeName(route)} can; mount it below the routes`;
};

/** Whether a middleware only readies a request for a later handler. A guard may also be meant for unknown paths. */
function preparesRequests({ layer }: Mounted): boolean {
  if (mayRespond(layer)) return false;
  return descriptionsIn(layer).some(({ settings, spec, schemas, requestEnvelope }) =>
    [settings, spec, schemas, requestEnvelope].some(Boolean),
  );
}

function isLastInApp(middleware: Mounted): boolean {
  const isOnApp = middleware.within.length === 1;
  return isOnApp && siblingsOf(middleware).findLast((layer) => !takesErrors(layer)) === middleware.layer;
}

const preparationBelowRoutes: Rule = (middleware, { above }) => {
  if (!preparesRequests(middleware) || !isLastInApp(middleware)) return undefined;
  const route = above.findLast((other) => isRoute(other) && coversPathOf(middleware, other));
  if (!route) return undefined;
  return `stands below ${routeName(route)}, where it has no effect; mount it above the routes`;
};

export const RULES: readonly Rule[] = [errorMiddlewareAboveRoutes, paranoiaBelowWriter, notFoundAboveRoutes];

/** Only in the outermost app is it certain that no route follows the last layer. */
export const RULES_FOR_OUTERMOST_APP: readonly Rule[] = [...RULES, preparationBelowRoutes];
