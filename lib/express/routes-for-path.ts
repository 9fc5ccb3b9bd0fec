// Leans on a router trying its layers in order, and cutting a mount's path off for the router inside.

import type { Request } from 'express';
import { handlerOf, layersOf, matchedBy, type Layer, type Route } from './route-table';

/** A path of whole words and plain parameters. With any other sign, even its first word may be only a part of one. */
const PLAIN_PATH = /^\/([\w-]+)(?:\/:?[\w-]*)*$/;

/** The words that a router's routes start with, and its layers that may take a path that starts otherwise. */
function indexOf(layers: readonly Layer[]): { size: number; words: Set<unknown>; others: Layer[] } {
  const wordOf = ({ route }: Layer): string | undefined =>
    typeof route?.path === 'string' ? PLAIN_PATH.exec(route.path)?.[1]?.toLowerCase() : undefined;
  return {
    size: layers.length,
    words: new Set(layers.map(wordOf)),
    others: layers.filter((layer) => !wordOf(layer)),
  };
}

const indexes = new WeakMap<readonly Layer[], ReturnType<typeof indexOf>>();

/** Scanners ask for paths that no route resembles, and those need not be held against every route a second time. */
function candidates(layers: readonly Layer[], path: string): readonly Layer[] {
  if (layers.length < 16) return layers;
  let index = indexes.get(layers);
  if (index?.size !== layers.length) indexes.set(layers, (index = indexOf(layers)));
  return index.words.has(path.split('/', 2)[1]?.toLowerCase()) ? layers : index.others;
}

/** Collects the routes that match a path, in order. It stops, and returns true, at a middleware that is the last. */
function collect(
  layers: readonly Layer[],
  path: string,
  isLast: (handler: unknown) => boolean,
  routes: Route[],
): boolean {
  for (const layer of candidates(layers, path)) {
    const matched = matchedBy(layer, path);
    if (matched === undefined) continue;
    if (layer.route) {
      routes.push(layer.route);
      continue;
    }
    const handler = handlerOf(layer);
    const inner = layersOf(handler);
    const rest = path.slice(matched.length);
    const below = rest.startsWith('/') ? rest : `/${rest}`;
    if (inner ? collect(inner, below, isLast, routes) : isLast(handler)) return true;
  }
  return false;
}

/** The routes for the request's path, whatever their method, that stand before the middleware that asks. */
export function routesBefore(req: Request, isAsker: (handler: unknown) => boolean): Route[] {
  const layers = layersOf(req.app) ?? [];
  const { baseUrl, path } = req;
  // A sub-app does not know how much of `req.baseUrl` led to it. The right cut is the one that leads to the asker.
  for (let cut = 0; ;) {
    const routes: Route[] = [];
    if (collect(layers, baseUrl.slice(cut) + path, isAsker, routes)) return routes;
    if (cut === baseUrl.length) return [];
    cut = `${baseUrl}/`.indexOf('/', cut + 1);
  }
}
