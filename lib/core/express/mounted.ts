// Leans on `app.use` wrapping a sub-app in a function of a known form and giving it `parent` and `mountpath`, and on
// a router cutting a mount's path off for the router inside.

import type { Application, Request } from 'express';
import { memoize, safeGet } from '../support/values';
import { isMountedAt, mountTemplates, templatesOf } from './path-templates';
import {
  descriptionIn,
  handlerOf,
  layersOf,
  matchOf,
  walk,
  type Layer,
  type Mounted,
  type Route,
} from './route-table';

/** The paths and sub-apps that an app's routers do not show. */
export type Mounts = readonly (string | Application)[];

/** Stands in a path for a mount's path that Express hides, or for a regular expression. */
export const HIDDEN = '/{?}';

/** Whether this is the function that `app.use` puts around a sub-app. A minifier takes its name, but not its properties. */
const wrapsSubApp = memoize((handler: object): boolean => {
  const source = Function.prototype.toString.call(handler);
  return ['.app', '.handle(', '.request)', '.response)'].every((part) => source.includes(part));
});

export function isSubApp(layer: Layer): boolean {
  const handler = handlerOf(layer);
  return layer.name === 'mounted_app' || (typeof handler === 'function' && wrapsSubApp(handler));
}

type LayerTest = (layer: Layer) => boolean;

/** All that an app holds, each with the template of its full path. `isWanted` may leave layers out. */
export function mountedIn(app: unknown, mounts: Mounts = [], isWanted?: LayerTest): Mounted[] {
  const names = mounts.filter((mount) => typeof mount === 'string');
  const unclaimed = new Set(mounts.filter((mount) => typeof mount !== 'string'));
  const subApps = new Map<Layer, Application>();

  /** Pairs a layer with the sub-app that it hides. Several at one path are paired in order. */
  function claimSubApp(layer: Layer): void {
    const subApp = [...unclaimed].find(
      (one) => layersOf(safeGet(one, 'parent'))?.includes(layer) && isMountedAt(layer, one.mountpath),
    );
    if (subApp && unclaimed.delete(subApp)) subApps.set(layer, subApp);
  }

  function pathsAt(layer: Layer, base: string): string[] {
    if (isWanted?.(layer) === false) return [];
    if (isSubApp(layer) && !subApps.has(layer)) claimSubApp(layer);
    const written = layer.route?.path ?? subApps.get(layer)?.mountpath;
    const templates = written === undefined ? mountTemplates(layer, names) : templatesOf(written, layer);
    return (templates ?? [HIDDEN]).map((template) => base + template);
  }
  return [...walk(app, '', { pathsAt, subAppAt: (layer) => subApps.get(layer) })];
}

/** The first segment of a route's path, if that is a plain word. */
const firstWordOf = ({ route }: Layer): string | undefined =>
  typeof route?.path === 'string'
    ? /^\/([\w-]+)(?:\/:?\w[\w/:-]*)?$/.exec(route.path.toLowerCase())?.[1]
    : undefined;

const indexes = new WeakMap<object, { size: number; words: Set<unknown>; others: Layer[] }>();

/** Leaves out the routes that start with a plain word, if the path starts with none of those. That speeds up the "unknown path" load. */
function layersAt(layers: readonly Layer[], path: string): readonly Layer[] {
  let index = indexes.get(layers);
  if (index?.size !== layers.length) {
    const others = layers.filter((layer) => !firstWordOf(layer));
    indexes.set(layers, (index = { size: layers.length, words: new Set(layers.map(firstWordOf)), others }));
  }
  return index.words.has(path.split('/', 2)[1]?.toLowerCase()) ? layers : index.others;
}

/** What is left of a request's path below a layer, if the layer takes it. */
function restAt(layer: Layer, path: string): readonly string[] {
  const matched = matchOf(layer, path)?.path;
  if (matched === undefined) return [];
  const rest = path.slice(matched.length);
  return [rest.startsWith('/') ? rest : `/${rest}`];
}

/** The request's path below its mount. At the mount's root Express adds a slash, which strict routing would count. */
function pathBelowMount({ baseUrl, path, originalUrl }: Request): string {
  if (path !== '/' || !baseUrl) return path;
  return originalUrl.split('?', 1).join().endsWith('/') ? '/' : '';
}

/** All in `app` that matches the request's path, whatever its method, provided that it includes a known landmark. */
export function mountedFor(
  req: Request,
  isLandmark: (mounted: Mounted) => boolean,
  app: unknown = req.app,
): Mounted[] {
  const { baseUrl } = req;
  const path = pathBelowMount(req);
  // A sub-app does not know how much of `req.baseUrl` led to it. The right cut is the one that leads to the landmark.
  for (let cut = 0; ; cut = `${baseUrl}/`.indexOf('/', cut + 1)) {
    const found = [...walk(app, baseUrl.slice(cut) + path || '/', { pathsAt: restAt, layersAt })];
    if (found.some(isLandmark)) return found;
    if (cut === baseUrl.length) return [];
  }
}

/** The routes for the request's path, whatever their method, that stand before the middleware that ends routing. */
export function routesFor(req: Request): Route[] {
  const endsRouting = ({ layer }: Mounted): boolean => descriptionIn(layer)?.endsRouting === true;
  const found = mountedFor(req, endsRouting);
  return found.slice(0, found.findIndex(endsRouting)).flatMap(({ layer }) => layer.route ?? []);
}

/** The names of the parameters in the mounts that led the request to its route. */
export function mountParams(req: Request): string[] {
  const isRoute = ({ layer }: Mounted): boolean => layer.route === req.route;
  const within = mountedFor(req, isRoute).find(isRoute)?.within ?? [];
  return within.flatMap(({ layers, path }, at) =>
    layers
      .filter((layer) => layersOf(handlerOf(layer)) === (within[at + 1]?.layers ?? null))
      .flatMap((layer) => Object.keys(matchOf(layer, path)?.params ?? {})),
  );
}
