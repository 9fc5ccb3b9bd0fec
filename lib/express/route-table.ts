// Leans on a router's `stack` of layers, on a layer's `match`, and on a route's `stack` and `methods`.

import type { Request } from 'express';
import { peek } from '../support/values';

/** One entry of a router, in Express 4 or 5. */
export interface Layer {
  readonly name: string;
  readonly handle: unknown;
  readonly route?: Route;
  /** The method that an entry of a route is for. Undefined for all. */
  readonly method?: string;
  /** What the last `match` matched, in routers that keep it here. */
  readonly path?: string;
  /** Express 4 keeps the pattern that it compiled, and the names of its groups. */
  readonly regexp?: RegExp;
  readonly keys?: readonly { readonly name: string | number }[];
  /** Express 5 keeps the path as it was written, from version 2.3 of its router. */
  readonly rawPath?: unknown;
  match(path: string): boolean | { readonly path: string };
}

export interface Route {
  readonly path: unknown;
  readonly stack: readonly Layer[];
  readonly methods: Readonly<Record<string, boolean | undefined>>;
}

/** `app.all` adds each of Node's thirty or so methods by name, and nobody does that by hand. */
const MOST_METHODS = 20;

/** The function that the app mounted. OpenTelemetry and its like put wrappers in its place. */
export function handlerOf({ handle }: Layer): unknown {
  // A function that was left unwrapped is marked as its own original.
  const chain = new Set([handle]);
  let handler = handle;
  for (handler of chain) chain.add(peek(handler, '__original') ?? handler);
  return handler;
}

/** The layers of an app or a router. Undefined for any other middleware. */
export function layersOf(holder: unknown): readonly Layer[] | undefined {
  // On Express 4, `app.router` throws, and an app has no router until it has a layer.
  const isOldApp = peek(holder, 'lazyrouter') !== undefined;
  const stack = peek((isOldApp ? peek(holder, '_router') : peek(holder, 'router')) ?? holder, 'stack');
  return Array.isArray(stack) ? (stack as Layer[]) : isOldApp ? [] : undefined;
}

/** The start of the path that a layer takes, if it matches. */
export function matchedBy(layer: Layer, path: string): string | undefined {
  // Most routers write the result to the layer, which other requests are using.
  const copy = Object.create(layer) as Layer;
  try {
    const match = copy.match(path);
    return match === true ? copy.path : match ? match.path : undefined;
  } catch {
    return undefined;
  }
}

/** The methods that a route names, in lower case. One for all methods names none. */
export function namedMethods({ methods }: Route): string[] {
  const names = Object.keys(methods).filter((name) => name !== '_all');
  return names.length > MOST_METHODS ? [] : names;
}

/** Collects the routes that match a path, in order. It stops, and returns true, at a middleware that is the last. */
function collect(
  layers: readonly Layer[],
  path: string,
  isLast: (handler: unknown) => boolean,
  routes: Route[],
): boolean {
  return layers.some((layer) => {
    const matched = matchedBy(layer, path);
    if (matched === undefined) return false;
    if (layer.route) {
      routes.push(layer.route);
      return false;
    }
    const inner = layersOf(handlerOf(layer));
    return inner
      ? collect(inner, path.slice(matched.length).replace(/^\/?/, '/'), isLast, routes)
      : isLast(handlerOf(layer));
  });
}

/** The routes for the request's path, whatever their method, that stand before the middleware that asks. */
export function routesBefore(req: Request, isAsker: (handler: unknown) => boolean): Route[] {
  const layers = layersOf(req.app) ?? [];
  const segments = req.baseUrl.split('/');
  // A sub-app does not know how much of `req.baseUrl` led to it. The right cut is the one that leads to the asker.
  for (let cut = 1; cut <= segments.length; cut += 1) {
    const routes: Route[] = [];
    const path = ['', ...segments.slice(cut)].join('/') + req.path;
    if (collect(layers, path, isAsker, routes)) return routes;
  }
  return [];
}
