// Leans on a route's `stack`, whose layers each name their method.

import { HIDDEN, isSubApp, mountedIn, type Mounts } from './core/express/mounted';
import { covers, templatesOf, type Template } from './core/express/path-templates';
import {
  descriptionIn,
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

/** What a route says that it answers. Of several handlers that say so, the last counts. */
export function answerIn(descriptions: readonly RouteDescription[]): AnswerDescription | undefined {
  return descriptions.findLast(({ answer }) => answer)?.answer;
}

/** One method of one path, with what our middlewares on the way to it and after it say. */
export interface ListedRoute {
  readonly path: Template;
  /** In lower case. A route for all methods is listed as GET and POST. */
  readonly method: string;
  /** Tells the entries that one route has made from those of another. */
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

/** A route or one of our middlewares, at its full path. `only` is the layer of one that is for just that path. */
type Entry = { readonly path: Template } & (
  { readonly description: RouteDescription; readonly only?: Layer } | { readonly route: Route }
);

function entriesOf({ path, layer }: Mounted): Entry[] {
  const { route } = layer;
  if (!route) {
    const description = routeDescriptionIn(layer);
    return description ? [{ path, description }] : [];
  }
  // A route of nothing but guards and checks answers nothing, and is there for the routes after it.
  const isGuard = route.stack
    .map(routeDescriptionIn)
    .every((description) => description && !description.answer);
  if (!isGuard || path.includes(HIDDEN)) return [{ path, route }];
  return route.stack.map((one) => ({ path, description: routeDescriptionIn(one) ?? {}, only: one }));
}

/** The gap at a sub-app or a hidden mount. A route's own regular expression is a gap only if that route is listed. */
function gapAt({ path, layer }: Mounted): Gap[] {
  const [above = '', ...below] = path.split(HIDDEN);
  if (isSubApp(layer)) return [{ kind: 'sub-app', path: above }];
  const isOwnPattern = layer.route && below.length === 1 && !templatesOf(layer.route.path, layer);
  return below.length > 0 && !isOwnPattern && (layer.route ?? routeDescriptionIn(layer))
    ? [{ kind: 'mount', path: above }]
    : [];
}

const ANY_PATH = /^\/?\{?\/?(?:\*\w*|:\w+\(\.?\*\)|\^?\(?\.\*\)?\$?\/?)\}?$/;

/** Whether a route is there for what no other took: it takes any path, and says nothing of its input or its success. */
function isCatchAll({ path }: Route, own: readonly RouteDescription[]): boolean {
  const isDescribed = ({ spec, schemas, answer = {} }: RouteDescription): boolean =>
    Boolean(spec ?? schemas) || Object.keys(answer).some((key) => key !== 'errors');
  return ANY_PATH.test(String(path)) && !own.some(isDescribed);
}

/** Drops what a preset decided once its `after` has come. */
function inForce(descriptions: readonly RouteDescription[]): RouteDescription[] {
  const isClosed = (opened: RouteDescription, at: number): boolean =>
    opened.opens !== undefined && descriptions.slice(at).some(({ closes }) => closes === opened.opens);
  return descriptions.filter((description, at) => !isClosed(description, at));
}

/** The routes that are inside a preset or use one of our middlewares, and the places that could not be read. */
export function listRoutes(app: unknown, mounts: Mounts = []): { routes: ListedRoute[]; gaps: Gap[] } {
  const mounted = mountedIn(app, mounts);
  const gaps = mounted.flatMap(gapAt);
  const entries = mounted.filter((one) => gapAt(one).length === 0).flatMap(entriesOf);
  const routes: ListedRoute[] = [];

  for (const [at, entry] of entries.entries()) {
    if (!('route' in entry)) continue;
    const { path, route } = entry;
    const named = namedMethods(route);
    for (const method of named.length > 0 ? named : ['get', 'post']) {
      const applying = (others: readonly Entry[]): RouteDescription[] =>
        others.flatMap((other) =>
          'description' in other &&
          covers(other.path, path, Boolean(other.only)) &&
          (other.only?.method ?? method) === method
            ? other.description
            : [],
        );
      const layers = route.stack.filter((layer) => (layer.method ?? method) === method);
      const own = layers.flatMap((layer) => routeDescriptionIn(layer) ?? []);
      const isAfter = ({ closes, writesErrors, paranoia }: RouteDescription): boolean =>
        (closes ?? writesErrors ?? paranoia) !== undefined;
      const before = [...inForce(applying(entries.slice(0, at))), ...own].filter((one) => !isAfter(one));
      if (before.length === 0 || isCatchAll(route, own)) continue;
      const after = [...own, ...applying(entries.slice(at + 1))].filter(isAfter);
      const pattern = path.replace(HIDDEN, () => `/${String(route.path)}`);
      if (path.includes(HIDDEN)) gaps.push({ kind: 'route', path: pattern, method });
      else routes.push({ path, method, route, before, after });
    }
  }
  return { routes, gaps };
}
