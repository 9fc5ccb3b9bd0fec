// Looks up what in an app matches one request's path. Relies on a router cutting a mount's path off for the router inside.

import type { Request } from 'express';
import { originalPathOf } from './route-paths';
import {
  descriptionIn,
  handlerOf,
  layersOf,
  matchOf,
  namedMethods,
  walk,
  type Layer,
  type Mounted,
  type Route,
} from './route-table';

/** The first segment of a route's path, if that is a plain word. */
function firstWordOf({ route }: Layer): string | undefined {
  if (typeof route?.path !== 'string') return undefined;
  return /^\/([\w-]+)(?:\/:?\w[\w/:-]*)?$/.exec(route.path.toLowerCase())?.[1];
}

/** A router's layers, sorted by whether they are routes that start with a plain word. */
interface RouterIndex {
  /** How many layers the router had. An app may add more at any time. */
  readonly size: number;
  readonly firstWords: ReadonlySet<string | undefined>;
  readonly layersWithoutWord: readonly Layer[];
}

const indexes = new WeakMap<readonly Layer[], RouterIndex>();

function indexOf(layers: readonly Layer[]): RouterIndex {
  const known = indexes.get(layers);
  if (known?.size === layers.length) return known;
  const index = {
    size: layers.length,
    firstWords: new Set(layers.map(firstWordOf)),
    layersWithoutWord: layers.filter((layer) => !firstWordOf(layer)),
  };
  indexes.set(layers, index);
  return index;
}

/** Leaves out the routes that start with a plain word if the path starts with another. That speeds up the "unknown path" load. */
function layersAt(layers: readonly Layer[], path: string): readonly Layer[] {
  const { firstWords, layersWithoutWord } = indexOf(layers);
  const [, firstWord] = path.split('/', 2);
  return firstWords.has(firstWord?.toLowerCase()) ? layers : layersWithoutWord;
}

/** What is left of a path below a layer, as a list that is empty if the layer does not take the path. */
function pathsAt(layer: Layer, path: string): readonly string[] {
  const matched = matchOf(layer, path)?.path;
  if (matched === undefined) return [];
  const rest = path.slice(matched.length);
  return [rest.startsWith('/') ? rest : `/${rest}`];
}

/** The request's path below its mount. At the mount's root Express adds a slash, which strict routing would count. */
function pathBelowMount(req: Request): string {
  const { path } = req;
  if (path !== '/' || !req.baseUrl) return path;
  return originalPathOf(req).endsWith('/') ? '/' : '';
}

/** `/a/b`, then `/b`, and then nothing. */
function endingsOf(baseUrl: string): string[] {
  if (!baseUrl) return [''];
  const nextSlash = baseUrl.indexOf('/', 1);
  return [baseUrl, ...endingsOf(nextSlash < 0 ? '' : baseUrl.slice(nextSlash))];
}

/**
 * All in `app` that matches the request's path, whatever its method. A sub-app does not know how much of `req.baseUrl`
 * led to it, so the caller names a landmark that the right lookup has to find. Without one the result is empty.
 */
export function mountedFor(
  req: Request,
  isLandmark: (mounted: Mounted) => boolean,
  app: unknown = req.app,
): Mounted[] {
  const path = pathBelowMount(req);
  for (const base of endingsOf(req.baseUrl)) {
    const found = walk(app, base + path || '/', { pathsAt, layersAt });
    if (found.some(isLandmark)) return found;
  }
  return [];
}

/** The methods, in lower case, of the routes for the request's path that stand above the middleware that ends routing. */
export function methodsFor(req: Request): string[] {
  const endsRouting = ({ layer }: Mounted): boolean => descriptionIn(layer)?.endsRouting === true;
  const methods: string[] = [];
  for (const mounted of mountedFor(req, endsRouting)) {
    if (endsRouting(mounted)) break;
    if (mounted.layer.route) methods.push(...namedMethods(mounted.layer.route));
  }
  return methods;
}

/** The names of the parameters in the mounts that led the request to its route. */
export function mountParams(req: Request): string[] {
  const isOwnRoute = ({ layer }: Mounted): boolean => layer.route === (req.route as Route | undefined);
  const routers = mountedFor(req, isOwnRoute).find(isOwnRoute)?.within ?? [];
  return routers.slice(0, -1).flatMap(({ layers, path }, depth) => {
    const nextRouter = routers[depth + 1]?.layers;
    const mounts = layers.filter((layer) => layersOf(handlerOf(layer)) === nextRouter);
    return mounts.flatMap((mount) => Object.keys(matchOf(mount, path)?.params ?? {}));
  });
}
