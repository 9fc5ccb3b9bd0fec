// Reads Express's routers. Relies on a router's `stack` of layers, on a layer's `match`, and on a route's `stack` and `methods`.

import type { Request } from 'express';
import { descriptionOf, type Description } from '../state/middleware';
import { memoize, safeGet } from '../support/values';

/** The start of a path that a layer has matched, and the parameters in it. */
interface Match {
  readonly path?: string;
  readonly params?: object;
}

/** One entry of a router, in Express 4 or 5. */
export interface Layer extends Match {
  readonly name: string;
  readonly handle: unknown;
  readonly route?: Route;
  /** The method that an entry of a route is for. Undefined for all. */
  readonly method?: string;
  /** Express 4 keeps the pattern that it compiled, and the names of its groups. */
  readonly regexp?: RegExp;
  readonly keys?: readonly { readonly name: string | number }[];
  /** Express 5 keeps the path as it was written, from version 2.3 of its router. */
  readonly rawPath?: unknown;
  match(path: string): boolean | Match;
}

export interface Route {
  readonly path: unknown;
  readonly stack: readonly Layer[];
  readonly methods: Readonly<Record<string, boolean | undefined>>;
}

/** `app.all` adds each of Node's thirty or so methods by name, and nobody does that by hand. */
const MOST_NAMED_METHODS = 20;

/** The function that a tracer's wrapper stands for. Each keeps it under a key of its own with the word "original". */
function wrappedBy(wrapper: object): object | undefined {
  const keys = Reflect.ownKeys(wrapper).filter((key) => /original/i.test(key.toString()));
  return keys.map((key) => safeGet(wrapper, key)).find((value) => typeof value === 'function');
}

const unwrapped = memoize((outermost: object): object => {
  // A function that a tracer left as it was may be marked as its own original.
  const seen = new Set<object>();
  let handler = outermost;
  while (!seen.has(handler)) {
    seen.add(handler);
    handler = wrappedBy(handler) ?? handler;
  }
  return handler;
});

/** The function that the app mounted. OpenTelemetry, New Relic and their like put wrappers in its place. */
export function handlerOf({ handle }: Layer): unknown {
  return typeof handle === 'function' ? unwrapped(handle) : handle;
}

/** What the middleware in a layer says of itself, if it is one of ours. */
export const descriptionIn = (layer: Layer): Description | undefined => descriptionOf(handlerOf(layer));

/** What the middlewares in a layer say of themselves: those in its `use` list, and then its own. */
export function descriptionsIn(layer: Layer): Description[] {
  const own = descriptionIn(layer);
  if (!own) return [];
  return [...(own.parts ?? []).flatMap((part) => descriptionOf(part) ?? []), own];
}

export const takesErrors = (layer: Layer): boolean => safeGet(handlerOf(layer), 'length') === 4;

/** Whether a layer may be a handler. Any middleware of the app's may. Express's parsers and most of ours may not. */
export function mayRespond(layer: Layer): boolean {
  const description = descriptionIn(layer);
  if (description) return description.answer !== undefined;
  return !takesErrors(layer) && !/^(?:query|expressInit|\w+Parser)$/.test(layer.name);
}

/** The layers of a route that run for the request's method. */
export function routeLayersFor(req: Request, route: Route | undefined): Layer[] {
  const method = req.method === 'HEAD' && !route?.methods.head ? 'get' : req.method.toLowerCase();
  return (layersOf(route) ?? []).filter((layer) => (layer.method ?? method) === method);
}

/** The error middlewares of a route that stand after its handler for the request's method. */
export function errorLayersAfterHandler(req: Request, route: Route | undefined): Layer[] {
  const layers = routeLayersFor(req, route);
  const handlers = layers.filter(mayRespond);
  // After a handler for this method, one for all methods is there for the others, as in `.get(show).all(reject)`.
  const handler = handlers.findLast((layer) => layer.method !== undefined) ?? handlers.at(-1);
  return layers.slice(handler ? layers.indexOf(handler) + 1 : 0).filter(takesErrors);
}

/** Other libraries, such as connect, keep a `stack` too, with entries of another kind. */
function isExpressStack(stack: unknown): stack is Layer[] {
  if (!Array.isArray(stack)) return false;
  const first: unknown = stack[0];
  return (
    !first || typeof (safeGet(first, 'handleRequest') ?? safeGet(first, 'handle_request')) === 'function'
  );
}

/** The layers of an app, a router or a route. Undefined for any other middleware. */
export function layersOf(holder: unknown): readonly Layer[] | undefined {
  // On Express 4, `app.router` throws, and an app has no router until it has a layer.
  const isExpress4App = safeGet(holder, 'lazyrouter') !== undefined;
  const router = safeGet(holder, isExpress4App ? '_router' : 'router') ?? holder;
  const stack = safeGet(router, 'stack');
  if (isExpressStack(stack)) return stack;
  return isExpress4App ? [] : undefined;
}

/** What a layer takes of a path, if it matches. */
export function matchOf(layer: Layer, path: string): Match | undefined {
  try {
    // Some routers write the result to the layer. They read it in the same turn, so no other request minds.
    const match = layer.match(path);
    if (match === false) return undefined;
    return match === true ? layer : match;
  } catch {
    return undefined;
  }
}

/** The methods that a route names, in lower case. One for all methods names none. */
export function namedMethods({ methods }: Route): string[] {
  const names = Object.keys(methods).filter((name) => name !== '_all');
  return names.length > MOST_NAMED_METHODS ? [] : names;
}

/** A router's layers, and the path with which a walk entered it. */
export interface RouterVisit {
  readonly layers: readonly Layer[];
  readonly path: string;
}

/** A route, a middleware, or a sub-app that cannot be seen into, at its place in an app. */
export interface Mounted {
  readonly layer: Layer;
  readonly path: string;
  /** The routers that hold it, from the app's own inwards. */
  readonly within: readonly RouterVisit[];
}

/** Whether `outer` stands in one of the routers that hold `inner`. */
export function isAround(outer: Mounted, inner: Mounted): boolean {
  return inner.within.some((router) => router === outer.within.at(-1));
}

/** How a walk finds its way. One may build each layer's full path up, and another use a request's path up. */
interface WalkOptions {
  /** The paths at a layer, given the path at its router. With none, the layer is passed over. */
  readonly pathsAt: (layer: Layer, path: string) => readonly string[];
  /** The layers of a router that are worth a look at this path. Default: all. */
  readonly layersAt?: (layers: readonly Layer[], path: string) => readonly Layer[];
  /** The sub-app that a layer hides, if it is known. */
  readonly subAppAt?: (layer: Layer) => unknown;
}

/** A router may be mounted in itself. Going round it comes to an end only if the path gets shorter each time. */
function goesRoundForEver({ layers, path }: RouterVisit, outer: readonly RouterVisit[]): boolean {
  return outer.some((earlier) => earlier.layers === layers && earlier.path.length <= path.length);
}

/** All that an app or a router holds, at any depth, in the order in which a request meets it. */
export function walk(
  app: unknown,
  rootPath: string,
  { pathsAt, layersAt, subAppAt }: WalkOptions,
): Mounted[] {
  const found: Mounted[] = [];

  function visit(router: RouterVisit, outer: readonly RouterVisit[]): void {
    if (goesRoundForEver(router, outer)) return;
    const within = [...outer, router];
    for (const layer of layersAt?.(router.layers, router.path) ?? router.layers) {
      for (const path of pathsAt(layer, router.path)) {
        const nested = layer.route ? undefined : layersOf(subAppAt?.(layer) ?? handlerOf(layer));
        if (nested) visit({ layers: nested, path }, within);
        else found.push({ layer, path, within });
      }
    }
  }

  visit({ layers: layersOf(app) ?? [], path: rootPath }, []);
  return found;
}
