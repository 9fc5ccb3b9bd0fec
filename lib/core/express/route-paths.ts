// Leans on the route table, and on Express matching paths without regard to letter case.

import type { Request } from 'express';
import { logOnce } from '../errors/log';
import { HIDDEN, mountedIn } from './mounted';
import { covers, templatesOf } from './path-templates';
import { handlerOf, layersOf, type Layer, type Mounted, type Route } from './route-table';

const found = new WeakMap<Route, readonly Mounted[]>();

/** Each place where a route is mounted in an app. They are looked up once. */
function placesOf(route: Route, app: unknown): readonly Mounted[] {
  const mayLeadThere = (layer: Layer): boolean =>
    layer.route ? layer.route === route : layersOf(handlerOf(layer)) !== undefined;
  let places = found.get(route);
  if (!places) found.set(route, (places = mountedIn(app, [], mayLeadThere)));
  return places;
}

/** The segments of a request's path, with each fixed one written as the app wrote it. */
export function respell(segments: readonly string[], route: Route, app: unknown): readonly string[] {
  const inApp = placesOf(route, app).map(({ path }) => path);
  const own = route.stack[0] && templatesOf(route.path, route.stack[0]);
  for (const template of inApp.length > 0 && own ? inApp : (own ?? [])) {
    // Where a mount's path is hidden, the rest is still known.
    const parts = template.replaceAll(HIDDEN, '').split('/').filter(Boolean);
    const wild = parts.findIndex((part) => part.includes('{*'));
    const fixed = wild < 0 ? parts : parts.slice(0, wild);
    const matchesAt = (start: number): boolean =>
      fixed.every(
        (part, at) => part.includes('{') || part.toLowerCase() === segments[start + at]?.toLowerCase(),
      );
    // A sub-app does not know its own mount, so the parts may begin anywhere.
    const first = wild < 0 ? segments.length - parts.length : 0;
    for (let start = first; start >= 0 && start + fixed.length <= segments.length; start += 1) {
      if (!matchesAt(start)) continue;
      return segments.map((segment, at) =>
        fixed[at - start]?.includes('{') === false ? (fixed[at - start] ?? segment) : segment,
      );
    }
  }
  return segments;
}

/** A template in the syntax that apps write. */
export const written = (template: string): string =>
  template
    .replaceAll(HIDDEN, '/…')
    .replace(/\{(\*?)(.*?)\}/g, (_all, wild: string, name: string) => (wild || ':') + name);

/** The patterns of the mounts that led the request to its route, joined. They have no text of the caller's. */
function mountPattern(req: Request): string {
  const mounts = placesOf(req.route as Route, req.app).map(({ within }) => within.at(-1)?.path ?? '');
  const path = req.originalUrl.replace(/\?.*/s, '');
  return written(mounts.find((mount) => covers(mount, path)) ?? mounts[0] ?? '');
}

/** Logs a line that starts with the request's method and route, once for each route and `kind`. No part may be the caller's text. */
export function logForRoute(req: Request, advice: string, kind = advice): void {
  const route = req.route as Route | undefined;
  logOnce(route ?? (req.app as object | undefined) ?? req, kind, () => {
    const path = route?.stack
      ? (mountPattern(req) + String(route.path)).replace(/(?<=.)\/$/, '')
      : '(no route)';
    return `${req.method} ${path} ${advice}`;
  });
}
