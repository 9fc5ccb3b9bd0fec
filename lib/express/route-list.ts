// Leans on `app.use` wrapping a sub-app in a function named `mounted_app`, and giving it `parent` and `mountpath`.

import type { Application } from 'express';
import { descriptionOf, type Description } from '../state/description';
import { peek } from '../support/values';
import { covers, isMountedAt, mountTemplates, templatesOf, type Template } from './path-templates';
import { handlerOf, layersOf, namedMethods, type Layer, type Route } from './route-table';

/** One method of one path, with what our middlewares on the way to it and after it say. */
export interface ListedRoute {
  readonly path: Template;
  /** In lower case. A route for all methods is listed as GET and POST. */
  readonly method: string;
  /** Tells the entries that one route has made from those of another. */
  readonly route: Route;
  /** The middlewares up to the route's last handler. */
  readonly before: readonly Description[];
  /** The middlewares that an error passes from there. */
  readonly after: readonly Description[];
}

/** A place whose routes could not be listed. */
export interface Gap {
  readonly kind: 'sub-app' | 'mount' | 'route';
  /** The path above it, and for a route its own pattern. */
  readonly path: string;
  readonly method?: string;
}

/** The paths and sub-apps that an app's routers do not show. */
export type Mounts = readonly (string | Application)[];

/** One of our middlewares, or a route, at its full path. */
type Entry = { readonly path: Template } & (
  | { readonly description: Description; readonly only?: { readonly method: string | undefined } }
  | { readonly route: Route; readonly isReadable: boolean }
);

const descriptionIn = (layer: Layer): Description | undefined => descriptionOf(handlerOf(layer));

function routeEntries(layer: Layer, route: Route, base: Template): Entry[] {
  const templates = templatesOf(route.path, layer);
  const descriptions = route.stack.map(descriptionIn);
  // A route of nothing but guards and checks answers nothing, and is there for the routes after it.
  if (templates && descriptions.every((description) => description && !description.answer)) {
    return templates.flatMap((template) =>
      route.stack.map((one) => ({
        path: base + template,
        description: descriptionIn(one) ?? {},
        only: { method: one.method },
      })),
    );
  }
  return (templates ?? [`/${String(route.path)}`]).map((template) => ({
    path: base + template,
    route,
    isReadable: Boolean(templates),
  }));
}

/** Every route and every middleware of ours, in the order in which a request meets them. */
function flatten(app: unknown, mounts: Mounts, gaps: Gap[]): Entry[] {
  const names = mounts.filter((mount) => typeof mount === 'string');
  const subApps = mounts.filter((mount) => typeof mount !== 'string');
  const found = new Map<Layer, Application>();

  function subAppOf(layer: Layer, parent: unknown): Application | undefined {
    const fitting = subApps.filter(
      (one) => peek(one, 'parent') === parent && isMountedAt(layer, one.mountpath),
    );
    // Of several at one path, each layer has the next.
    const subApp = found.get(layer) ?? fitting.find((one) => ![...found.values()].includes(one));
    if (subApp) found.set(layer, subApp);
    return subApp;
  }

  function visit(holder: unknown, base: Template): Entry[] {
    const entries: Entry[] = [];
    for (const layer of layersOf(holder) ?? []) {
      if (layer.route) {
        entries.push(...routeEntries(layer, layer.route, base));
        continue;
      }
      const isSubApp = layer.name === 'mounted_app';
      const subApp = isSubApp ? subAppOf(layer, holder) : undefined;
      const inner = subApp ?? handlerOf(layer);
      const description = descriptionOf(inner);
      if (!isSubApp && !description && !layersOf(inner)) continue;

      const templates = subApp ? templatesOf(subApp.mountpath, layer) : mountTemplates(layer, names);
      if (isSubApp && !subApp) gaps.push({ kind: 'sub-app', path: base + (templates?.[0] ?? '') });
      else if (!templates) gaps.push({ kind: 'mount', path: base });
      for (const template of templates ?? []) {
        entries.push(
          ...(description ? [{ path: base + template, description }] : visit(inner, base + template)),
        );
      }
    }
    return entries;
  }
  return visit(app, '');
}

/** Drops what a preset decided once its `after` has come. */
function inForce(descriptions: readonly Description[]): Description[] {
  const isClosed = (opened: Description, at: number): boolean =>
    opened.opens !== undefined && descriptions.slice(at).some(({ closes }) => closes === opened.opens);
  return descriptions.filter((description, at) => !isClosed(description, at));
}

/** The routes that are inside a preset or use one of our middlewares, and the places that could not be read. */
export function listRoutes(app: unknown, mounts: Mounts = []): { routes: ListedRoute[]; gaps: Gap[] } {
  const gaps: Gap[] = [];
  const entries = flatten(app, mounts, gaps);
  const routes: ListedRoute[] = [];

  for (const [at, entry] of entries.entries()) {
    if (!('route' in entry)) continue;
    const { path, route } = entry;
    const named = namedMethods(route);
    for (const method of named.length > 0 ? named : ['get', 'post']) {
      const applying = (others: readonly Entry[]): Description[] =>
        others.flatMap((other) =>
          'description' in other &&
          covers(other.path, path, Boolean(other.only)) &&
          (other.only?.method ?? method) === method
            ? other.description
            : [],
        );
      const layers = route.stack.filter((layer) => (layer.method ?? method) === method);
      const own = layers.flatMap((layer) => descriptionIn(layer) ?? []);
      const isAfter = ({ closes, writesErrors, paranoia }: Description): boolean =>
        (closes ?? writesErrors ?? paranoia) !== undefined;
      const before = [...inForce(applying(entries.slice(0, at))), ...own].filter((one) => !isAfter(one));
      if (before.length === 0) continue;
      if (!entry.isReadable) gaps.push({ kind: 'route', path, method });
      else
        routes.push({
          path,
          method,
          route,
          before,
          after: [...own, ...applying(entries.slice(at + 1))].filter(isAfter),
        });
    }
  }
  return { routes, gaps };
}
