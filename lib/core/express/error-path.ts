// Relies on this behaviour of Express: an error goes to later layers only, never enters a nested router or route, and
// goes on in the parent when it leaves a sub-app.

import type { Application, Request } from 'express';
import type { ErrorMiddleware } from '../state/middleware';
import type { WriterSettings } from '../state/settings';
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

const isWriter = (layer: Layer): boolean => descriptionIn(layer)?.writesErrors !== undefined;
const hidesErrors = (layer: Layer): boolean => Boolean(descriptionIn(layer)?.paranoia);

/** The layers that an error meets after it has left `start`, in the routers around that place. */
function layersAfter(start: Mounted, places: readonly Mounted[]): Layer[] {
  const later = places.slice(places.indexOf(start) + 1);
  return later.filter((place) => isAround(place, start)).map(({ layer }) => layer);
}

/** Express does not record which of a route's handlers is running, so each `dumbDownErrors` on the route counts. */
function errorLayersOfRoute(req: Request, route: Route): Layer[] {
  const afterHandler = errorLayersAfterHandler(req, route);
  const onlyHides = (layer: Layer): boolean => hidesErrors(layer) && !isWriter(layer);
  return routeLayersFor(req, route).filter((layer) => afterHandler.includes(layer) || onlyHides(layer));
}

/**
 * The layers of one app that an error from the running handler meets.
 * Express does not record a handler that has no route, so that is taken to be the first one below its settings.
 */
function layersAfterHandler(req: Request, app: unknown, settings?: WriterSettings): Layer[] {
  const isStart: PlaceTest = ({ layer }) =>
    layer.route
      ? layer.route === req.route
      : settings !== undefined && descriptionIn(layer)?.settings === settings;
  const places = mountedFor(req, isStart, app);
  const start = places.findLast(isStart);
  if (!start) return [];
  if (start.layer.route)
    return [...errorLayersOfRoute(req, start.layer.route), ...layersAfter(start, places)];
  const handler = places.slice(places.indexOf(start)).find(({ layer }) => !layer.route && mayRespond(layer));
  return layersAfter(handler ?? start, places);
}

/** A path that has no template, such as a regular expression, cannot rule a layer out. */
function mayBeMountedAt(layer: Layer, path: unknown): boolean {
  return templatesOf(path, layer) === undefined || isMountedAt(layer, path);
}

/**
 * The layers of a parent app that an error meets after it has left a sub-app. Of several sub-apps at one path, Express
 * does not show which is which. So paranoia counts from the first of them, and a writer only from the last.
 */
function layersAfterSubApp(req: Request, subApp: Application, parent: unknown): Layer[] {
  const mayHoldSubApp: PlaceTest = ({ layer }) => isSubApp(layer) && mayBeMountedAt(layer, subApp.mountpath);
  const places = mountedFor(req, mayHoldSubApp, parent);
  const first = places.find(mayHoldSubApp);
  const last = places.findLast(mayHoldSubApp);
  if (!first || !last) return [];
  const certain = layersAfter(last, places);
  return layersAfter(first, places).filter((layer) => !isWriter(layer) || certain.includes(layer));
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
  return last ? layersAfter(last, places) : [];
}

function layersOnErrorPath(req: Request, settings: WriterSettings | undefined): Layer[] {
  const layers: Layer[] = [];
  let inner: Application | undefined;
  for (const app of appsAround(req.app)) {
    layers.push(...(inner ? layersAfterSubApp(req, inner, app) : layersAfterHandler(req, app, settings)));
    if (layers.some(isWriter)) return layers;
    inner = app;
  }
  return inner ? [...layers, ...layersAfterRouterApp(req, inner)] : layers;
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
    if (isWriter(layer)) return { hiders, writer: middleware };
    if (hidesErrors(layer)) hiders.push(middleware);
  }
  return { hiders, writer: undefined };
}
