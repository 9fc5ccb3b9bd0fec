// Finds the `dumbDownErrors` and the `writeErrors` that an error from the running handler would reach.
// A layer is one entry in a router's stack, and a place is a layer together with the routers that hold it.
//
// Relies on this behaviour of Express: an error goes to later layers only, never enters a nested router or route, and
// goes on in the parent when it leaves a sub-app.

import type { Application, Request } from 'express';
import type { ErrorMiddleware } from '../state/middleware';
import type { WriterSettings } from '../state/settings';
import { stateOf } from '../state/state';
import { safeGet } from '../support/values';
import { mountedFor } from './matching';
import { isSubApp } from './mounted';
import { isMountedAt, templatesOf } from './path-templates';
import {
  descriptionIn,
  errorLayersAfterHandler,
  handlerOf,
  isAround,
  layersOf,
  mayRespond,
  routeLayersFor,
  type Layer,
  type Mounted,
  type Route,
} from './route-table';

type PlaceTest = (place: Mounted) => boolean;

const writesErrors = (layer: Layer): boolean => descriptionIn(layer)?.writesErrors !== undefined;
const hidesErrors = (layer: Layer): boolean => Boolean(descriptionIn(layer)?.paranoia);
const onlyHides = (layer: Layer): boolean => hidesErrors(layer) && !writesErrors(layer);

/** The layers that an error meets after it has left `start`, in the routers around that place. */
function layersAfter(start: Mounted, places: readonly Mounted[]): Layer[] {
  const later = places.slice(places.indexOf(start) + 1);
  return later.filter((place) => isAround(place, start)).map(({ layer }) => layer);
}

/** Express does not record which of a route's handlers is running, so each `dumbDownErrors` on the route counts. */
function errorLayersOfRoute(req: Request, route: Route): Layer[] {
  const afterHandler = errorLayersAfterHandler(req, route);
  return routeLayersFor(req, route).filter((layer) => afterHandler.includes(layer) || onlyHides(layer));
}

/**
 * Express does not record a handler that has no route, so it is taken to be the first one from `start` on that may
 * respond.
 */
function handlerWithoutRoute(start: Mounted, places: readonly Mounted[]): Mounted | undefined {
  return places.slice(places.indexOf(start)).find(({ layer }) => !layer.route && mayRespond(layer));
}

/**
 * A middleware that calls a router or an app hides the handler from a search. It may be any that can respond, so each
 * `dumbDownErrors` after the first of them counts. A preset that is in force has its own, and writes the error itself.
 */
function hidersAfterHiddenHandler(req: Request, app: unknown): Layer[] {
  if (req.res && stateOf(req.res).scope.fail) return [];
  const mayHideHandler: PlaceTest = ({ layer }) => !layer.route && mayRespond(layer);
  const places = mountedFor(req, mayHideHandler, app);
  const layers = places.filter(mayHideHandler).flatMap((place) => layersAfter(place, places));
  return [...new Set(layers)].filter(onlyHides);
}

/**
 * The layers of one app that an error from the running handler meets. The search starts at the request's route, or at
 * the middleware that put `settings` in force, whichever comes later.
 */
function layersAfterHandler(req: Request, app: unknown, settings?: WriterSettings): Layer[] {
  const isStart: PlaceTest = ({ layer }) =>
    layer.route
      ? layer.route === req.route
      : settings !== undefined && descriptionIn(layer)?.settings === settings;
  const places = mountedFor(req, isStart, app);
  const start = places.findLast(isStart);
  if (!start) return hidersAfterHiddenHandler(req, app);

  const { route } = start.layer;
  if (route) return [...errorLayersOfRoute(req, route), ...layersAfter(start, places)];
  return layersAfter(handlerWithoutRoute(start, places) ?? start, places);
}

/** A path that has no template, such as a regular expression, cannot rule a layer out. */
function mayBeMountedAt(layer: Layer, path: unknown): boolean {
  return templatesOf(path, layer) === undefined || isMountedAt(layer, path);
}

/**
 * The layers of a parent app that an error meets after it has left a sub-app. Of several sub-apps at one path, Express
 * does not show which is which. So a `dumbDownErrors` counts if it comes after the first of them, and a `writeErrors`
 * only if it comes after the last.
 */
function layersAfterSubApp(req: Request, subApp: Application, parent: unknown): Layer[] {
  const mayHoldSubApp: PlaceTest = ({ layer }) => isSubApp(layer) && mayBeMountedAt(layer, subApp.mountpath);
  const places = mountedFor(req, mayHoldSubApp, parent);
  const first = places.find(mayHoldSubApp);
  const last = places.findLast(mayHoldSubApp);
  if (!first || !last) return [];
  const afterLast = layersAfter(last, places);
  return layersAfter(first, places).filter((layer) => !writesErrors(layer) || afterLast.includes(layer));
}

/** The app that the request is in, and then each app that holds it by `app.use`. */
function appsAround(innermost: unknown): Application[] {
  const apps: Application[] = [];
  for (let app = innermost; app && !apps.includes(app as Application); app = safeGet(app, 'parent')) {
    apps.push(app as Application);
  }
  return apps;
}

/** An app that is mounted on a router knows no parent, but it can be found in the app that the server runs. */
function serverAppOf(req: Request): unknown {
  const server = safeGet(req.socket, 'server') as NodeJS.EventEmitter | undefined;
  return server?.listeners('request').find((listener) => layersOf(listener));
}

/** The layers of the server's app that an error meets after it has left an app that is mounted on a router. */
function layersAfterRouterApp(req: Request, app: Application): Layer[] {
  const serverApp = serverAppOf(req);
  if (!serverApp || serverApp === app) return [];
  const ownLayers = layersOf(app);
  const isInApp: PlaceTest = ({ within }) => within.some(({ layers }) => layers === ownLayers);
  const places = mountedFor(req, isInApp, serverApp);
  const last = places.findLast(isInApp);
  return last ? layersAfter(last, places) : hidersAfterHiddenHandler(req, serverApp);
}

/**
 * Collects the layers that an error meets, from the innermost app outwards, and stops after an app that writes
 * errors.
 */
function layersOnErrorPath(req: Request, settings: WriterSettings | undefined): Layer[] {
  const layers: Layer[] = [];
  let innerApp: Application | undefined;
  for (const app of appsAround(req.app)) {
    const layersInApp = innerApp
      ? layersAfterSubApp(req, innerApp, app)
      : layersAfterHandler(req, app, settings);
    layers.push(...layersInApp);
    if (layers.some(writesErrors)) return layers;
    innerApp = app;
  }
  return innerApp ? [...layers, ...layersAfterRouterApp(req, innerApp)] : layers;
}

/** This library's error middlewares, as an error that the running handler threw would meet them. */
export interface ErrorPath {
  /** Each `dumbDownErrors` before the writer. */
  readonly hiders: readonly ErrorMiddleware[];
  /** The first `writeErrors`, or the one of a preset. */
  readonly writer: ErrorMiddleware | undefined;
}

/** Finds the error path. `settings` are those in force, which mark the place of a handler that has no route. */
export function errorPathOf(req: Request, settings: WriterSettings | undefined): ErrorPath {
  const hiders: ErrorMiddleware[] = [];
  for (const layer of layersOnErrorPath(req, settings)) {
    const middleware = handlerOf(layer) as ErrorMiddleware;
    if (writesErrors(layer)) return { hiders, writer: middleware };
    if (hidesErrors(layer)) hiders.push(middleware);
  }
  return { hiders, writer: undefined };
}
