// Lists an app's routes with what our middlewares say about them, for the OpenAPI document and the CLI's help.
// Relies on this behaviour of Express: a route has a `stack` of layers, and each layer names its method.

import { HIDDEN, isSubApp, mountedIn, type Mounts } from './core/express/mounted';
import { covers, templatesOf, type Template } from './core/express/path-templates';
import {
  descriptionIn,
  descriptionsIn,
  namedMethods,
  type Layer,
  type Mounted,
  type Route,
} from './core/express/route-table';
import type { Param } from './core/params/spec';
import type { Description } from './core/state/middleware';
import type { AnswerDescription } from './extensions/respond/types';
import type { Schema } from './extensions/schemas/adapter';

/** A description, with the types of what the extensions put in it. */
export interface RouteDescription extends Description {
  /** The entries of `coerceParams`. */
  readonly spec?: readonly Param[];
  /** The entries of the `coerce` option of the other validators. */
  readonly coerce?: readonly Param[];
  /** The schemas of `validateParams`, as `merged`, or of `validateRequest`. */
  readonly schemas?: Partial<Record<'merged' | 'params' | 'query' | 'body' | 'headers', Schema>>;
  readonly answer?: AnswerDescription;
}

const routeDescriptionIn = descriptionIn as (layer: Layer) => RouteDescription | undefined;
const routeDescriptionsIn = descriptionsIn as (layer: Layer) => RouteDescription[];

/** The options that a route gave to `respond`. If it has several such handlers, the last counts. */
export function respondOptionsIn(descriptions: readonly RouteDescription[]): AnswerDescription | undefined {
  return descriptions.findLast(({ answer }) => answer)?.answer;
}

/** One method of one path, with the descriptions of our middlewares before and after it. */
export interface ListedRoute {
  readonly path: Template;
  /** In lower case. A route for all methods is listed as GET and POST. */
  readonly method: string;
  /** Express's route. One with several paths or methods is listed several times. */
  readonly route: Route;
  /** The middlewares up to the route's last handler. */
  readonly before: readonly RouteDescription[];
  /** The middlewares that an error passes from there. */
  readonly after: readonly RouteDescription[];
}

/** A place whose routes could not be listed. */
export interface Gap {
  readonly kind: 'sub-app' | 'mount' | 'route';
  /** The path above it, and for a route its own pattern. */
  readonly path: string;
  readonly method?: string;
}

interface RouteEntry {
  readonly path: Template;
  readonly route: Route;
}

interface MiddlewareEntry {
  readonly path: Template;
  readonly description: RouteDescription;
  /** Its layer, if it stands in a route. It then runs for that exact path and method, and not for the paths below. */
  readonly routeLayer?: Layer;
}

/** A route or one of our middlewares, with its full path. */
type Entry = RouteEntry | MiddlewareEntry;

/** The methods that a route made with `all` is listed under. */
const METHODS_FOR_ALL = ['get', 'post'];

/** A route of nothing but our guards and validators sends no response. It is there for the routes after it. */
function onlyGuards(route: Route): boolean {
  return route.stack.map(routeDescriptionIn).every((description) => description && !description.answer);
}

function entriesOf({ path, layer }: Mounted): Entry[] {
  const { route } = layer;
  if (!route) return routeDescriptionsIn(layer).map((description) => ({ path, description }));
  if (!onlyGuards(route) || path.includes(HIDDEN)) return [{ path, route }];
  return route.stack.flatMap((routeLayer) =>
    routeDescriptionsIn(routeLayer).map((description) => ({ path, description, routeLayer })),
  );
}

/** The gap at a sub-app, or below a mount whose path Express hides. `HIDDEN` marks each unknown piece of a path. */
function gapAt({ path, layer }: Mounted): Gap | undefined {
  const [knownStart = '', ...afterHidden] = path.split(HIDDEN);
  if (isSubApp(layer)) return { kind: 'sub-app', path: knownStart };
  if (afterHidden.length === 0) return undefined;

  const { route } = layer;
  if (!route && !routeDescriptionIn(layer)) return undefined;
  // A route's own regular expression is a gap only if that route is listed, which `listRoutes` finds out later.
  const hasRegExpPath = route && !templatesOf(route.path, layer);
  if (hasRegExpPath && afterHidden.length === 1) return undefined;
  return { kind: 'mount', path: knownStart };
}

/** The ways in which Express 4 and 5 write a path that matches everything, such as `*` and `/{*rest}`. */
const ANY_PATH = /^\/?\{?\/?(?:\*\w*|:\w+\(\.?\*\)|\^?\(?\.\*\)?\$?\/?)\}?$/;

function describesInputOrSuccess({ spec, schemas, answer = {} }: RouteDescription): boolean {
  return (
    Boolean(spec ?? schemas) || Object.keys(answer).some((option) => option !== 'errors' && option !== 'use')
  );
}

/** Whether a route is only there for the requests that no other route took. */
function isCatchAll({ path }: Route, ownDescriptions: readonly RouteDescription[]): boolean {
  return ANY_PATH.test(String(path)) && !ownDescriptions.some(describesInputOrSuccess);
}

/** Leaves out the `before` of each preset whose `after` has come too, since it has no effect on later routes. */
function withoutClosedPresets(descriptions: readonly RouteDescription[]): RouteDescription[] {
  return descriptions.filter(({ opens }, index) => {
    if (opens === undefined) return true;
    return !descriptions.slice(index).some(({ closes }) => closes === opens);
  });
}

function handlesErrors({ closes, writesErrors, paranoia }: RouteDescription): boolean {
  return (closes ?? writesErrors ?? paranoia) !== undefined;
}

/** A layer that names no method runs for all of them. */
function runsForMethod(layer: Layer | undefined, method: string): boolean {
  return (layer?.method ?? method) === method;
}

/** The descriptions of those middlewares among the entries that run for this path and method. */
function descriptionsFor(path: Template, method: string, entries: readonly Entry[]): RouteDescription[] {
  return entries
    .filter((entry) => 'description' in entry)
    .filter((middleware) => covers(middleware.path, path, Boolean(middleware.routeLayer)))
    .filter((middleware) => runsForMethod(middleware.routeLayer, method))
    .map((middleware) => middleware.description);
}

/** A validator that two `use` lists reach runs once, so its input is listed once. */
function withoutRepeats(descriptions: readonly RouteDescription[]): RouteDescription[] {
  const isRepeat = (description: RouteDescription, index: number): boolean =>
    Boolean(description.schemas ?? description.spec) && descriptions.indexOf(description) < index;
  return descriptions.filter((description, index) => !isRepeat(description, index));
}

/** Lists one method of a route, unless it has none of our middlewares or is a catch-all. */
function listMethod(
  { path, route }: RouteEntry,
  method: string,
  above: readonly Entry[],
  below: readonly Entry[],
): ListedRoute | undefined {
  const ownLayers = route.stack.filter((layer) => runsForMethod(layer, method));
  const own = ownLayers.flatMap(routeDescriptionsIn);
  const inherited = withoutClosedPresets(descriptionsFor(path, method, above));

  const before = withoutRepeats([...inherited, ...own]).filter((description) => !handlesErrors(description));
  if (before.length === 0 || isCatchAll(route, own)) return undefined;
  const after = [...own, ...descriptionsFor(path, method, below)].filter(handlesErrors);
  return { path, method, route, before, after };
}

function routesAmong(entries: readonly Entry[]): ListedRoute[] {
  return entries.flatMap((entry, index) => {
    if (!('route' in entry)) return [];
    const above = entries.slice(0, index);
    const below = entries.slice(index + 1);
    const named = namedMethods(entry.route);
    const methods = named.length > 0 ? named : METHODS_FOR_ALL;
    return methods.flatMap((method) => listMethod(entry, method, above, below) ?? []);
  });
}

function gapOfRegExpRoute({ path, route, method }: ListedRoute): Gap {
  return { kind: 'route', path: path.replace(HIDDEN, () => `/${String(route.path)}`), method };
}

/** The routes that are inside a preset or use one of our middlewares, and the places that could not be read. */
export function listRoutes(app: unknown, mounts: Mounts = []): { routes: ListedRoute[]; gaps: Gap[] } {
  const gaps: Gap[] = [];
  const entries: Entry[] = [];
  for (const mounted of mountedIn(app, mounts)) {
    const gap = gapAt(mounted);
    if (gap) gaps.push(gap);
    else entries.push(...entriesOf(mounted));
  }

  const routes: ListedRoute[] = [];
  for (const listed of routesAmong(entries)) {
    if (listed.path.includes(HIDDEN)) gaps.push(gapOfRegExpRoute(listed));
    else routes.push(listed);
  }
  return { routes, gaps };
}
