// Tells how the app wrote the path of a route. Relies on Express matching paths without regard to letter case.

import type { Request } from 'express';
import { logOnce, wasLogged } from '../log/hints';
import { stateOf } from '../state/state';
import { HIDDEN, mountedIn } from './mounted';
import { covers, templatesOf, type Template } from './path-templates';
import { handlerOf, layersOf, type Layer, type Mounted, type Route } from './route-table';

const knownPlaces = new WeakMap<Route, readonly Mounted[]>();

/** Each place where a route is mounted in an app. They are looked up once. */
function placesOf(route: Route, app: unknown): readonly Mounted[] {
  const known = knownPlaces.get(route);
  if (known) return known;
  const isRouteOrRouter = (layer: Layer): boolean =>
    layer.route ? layer.route === route : layersOf(handlerOf(layer)) !== undefined;
  const places = mountedIn(app, [], isRouteOrRouter);
  knownPlaces.set(route, places);
  return places;
}

/** The templates of a route's full path, or of its own path if the app does not show where it is mounted. */
function templatesOfRoute(route: Route, app: unknown): Template[] {
  const [firstLayer] = route.stack;
  const own = firstLayer && templatesOf(route.path, firstLayer);
  if (!own) return [];
  const places = placesOf(route, app);
  return places.length > 0 ? places.map(({ path }) => path) : own;
}

const isParameter = (segment: string): boolean => segment.includes('{');

/** Whether the request's segments, from `start` on, have the template's fixed words in any letter case. */
function matchesFrom(start: number, written: readonly string[], sent: readonly string[]): boolean {
  return written.every(
    (segment, index) => isParameter(segment) || segment.toLowerCase() === sent[start + index]?.toLowerCase(),
  );
}

/** The request's segments with the fixed words of one template, or undefined if they do not match it. */
function respellBy(template: Template, sent: readonly string[]): string[] | undefined {
  // Where a mount's path is hidden, the rest is still known.
  const all = template.replaceAll(HIDDEN, '').split('/').filter(Boolean);
  const wildcardIndex = all.findIndex((segment) => segment.includes('{*'));
  const hasWildcard = wildcardIndex >= 0;
  const written = hasWildcard ? all.slice(0, wildcardIndex) : all;

  // A sub-app does not know its own mount. So a template ends where the path does, or begins anywhere if it has a wildcard.
  const lastStart = sent.length - written.length;
  for (let start = hasWildcard ? 0 : lastStart; start >= 0 && start <= lastStart; start += 1) {
    if (!matchesFrom(start, written, sent)) continue;
    return sent.map((segment, index) => {
      const word = written[index - start];
      return word === undefined || isParameter(word) ? segment : word;
    });
  }
  return undefined;
}

/** The segments of a request's path, with each fixed word in the letter case in which the app wrote it. */
export function respell(segments: readonly string[], route: Route, app: unknown): readonly string[] {
  for (const template of templatesOfRoute(route, app)) {
    const respelt = respellBy(template, segments);
    if (respelt) return respelt;
  }
  return segments;
}

/** A template in the syntax that apps write: `/books/{id}` as `/books/:id`. */
export function routeSyntaxOf(template: Template): string {
  return template
    .replaceAll(HIDDEN, '/…')
    .replace(/\{(\*?)([^{}*]*)\}/g, (_parameter, star: string, name: string) => (star || ':') + name);
}

/** The request's path without its query, which may hold a token. */
export function originalPathOf({ originalUrl }: Request): string {
  return originalUrl.split('?', 1).join();
}

/** The full path of the request's route as the app wrote it, with its mounts. It has no text of the caller's. */
function routePathOf(req: Request, route: Route): string {
  const mounts = placesOf(route, req.app).map(({ within }) => within.at(-1)?.path ?? '');
  const mount = mounts.find((candidate) => covers(candidate, originalPathOf(req))) ?? mounts[0] ?? '';
  const path = routeSyntaxOf(mount) + String(route.path);
  return path.length > 1 ? path.replace(/\/$/, '') : path;
}

/**
 * Logs advice after the request's method and route, once for each route and `kind`. The advice must hold no text of
 * the caller's.
 */
export function logForRoute(req: Request, advice: string, kind = advice): void {
  const route = req.route as Route | undefined;
  const subject = route ?? (req.app as object | undefined) ?? req;
  if (wasLogged(subject, kind)) return;
  const path = route?.stack ? routePathOf(req, route) : '(no route)';
  // A mock request has no response.
  logOnce(subject, kind, `${req.method} ${path} ${advice}`, req.res && stateOf(req.res).scope.log);
}
