// Notices when a request enters a router, leaves one, or is about to reach Express's final handler.
//
// Relies on how routers save and restore `req.next` and `req.baseUrl`, and on the outermost one clearing `req.next` just
// before Express's final handler. Once headers are sent, that handler only logs and destroys `req.socket`.

import type { Request } from 'express';
import { ignore } from '../support/values';
import { descriptionsIn, layersOf } from './route-table';

interface Listeners {
  readonly onGet?: () => void;
  readonly onSet: (value: unknown) => void;
}

/** Reports each use of one property of one request. Earlier watchers of that property go on working. */
function watchProperty(req: Request, key: 'next' | 'baseUrl', { onGet, onSet }: Listeners): void {
  const earlier = Object.getOwnPropertyDescriptor(req, key);
  let current: unknown = earlier?.get ? earlier.get.call(req) : req[key];
  Object.defineProperty(req, key, {
    configurable: true,
    enumerable: true,
    get() {
      earlier?.get?.call(req);
      onGet?.();
      return current;
    },
    set(value: unknown) {
      current = value;
      earlier?.set?.call(req, value);
      onSet(value);
    },
  });
}

/** What a router reads, in this order, just before it sets its own `req.next`. */
const READS_ON_ENTRY = 'baseUrl baseUrl next';

/**
 * Express gives no signal when a request enters or leaves a router, and one mounted at `/` does not even change
 * `req.baseUrl`. So this goes by what was read just before `req.next` is set. A router that is entered saves the
 * old value, and tracing middleware reads it to wrap it. A router that is left restores an older value without
 * reading the current one.
 */
function watchRouters(req: Request, onEnter: () => void, onLeave: () => void): void {
  const nextsSeenInside = new Set<unknown>([req.next]);
  let reads: string[] = [];
  const noteRead = (key: string): void => {
    reads = [...reads.slice(-2), key];
  };

  watchProperty(req, 'baseUrl', { onGet: () => noteRead('baseUrl'), onSet: () => (reads = []) });
  watchProperty(req, 'next', {
    onGet: () => noteRead('next'),
    onSet(next) {
      const wasOldNextRead = reads.at(-1) === 'next';
      if (wasOldNextRead) nextsSeenInside.add(next);
      if (reads.join(' ') === READS_ON_ENTRY) onEnter();
      const isOuterNextRestored = !nextsSeenInside.has(next);
      if (isOuterNextRestored) onLeave();
      reads = [];
    },
  });
}

function isSetOnRoute(req: Request, settings: object): boolean {
  const layers = layersOf(req.route) ?? [];
  return layers.flatMap(descriptionsIn).some((description) => description.settings === settings);
}

/** Returns a test for whether the request is still in the route, router or path where these settings were set. */
export function watchMount(req: Request, settings: object): () => boolean {
  const { baseUrl, params } = req;
  // Express makes a new `req.params` for whatever it matches after the route.
  if (isSetOnRoute(req, settings)) return () => req.params === params;

  const isBelowMountPath = (): boolean => `${req.baseUrl}/`.startsWith(`${baseUrl}/`);
  let mountHasRouter = false;
  let hasLeftRouter = false;
  watchRouters(
    req,
    () => (mountHasRouter ||= isBelowMountPath()),
    () => (hasLeftRouter = true),
  );

  return function isInMount() {
    if (hasLeftRouter) return false;
    if (isBelowMountPath()) return true;
    // After `app.use('/json', middleware)` with no router, `app.get('/json/list')` is inside, though its
    // `req.baseUrl` is shorter.
    return !mountHasRouter && req.route !== undefined;
  };
}

/** Express's final handler destroys the socket, which would cut off a whole response, or that of the next request. */
function shieldSocketForOneTick(req: Request): void {
  const { socket } = req;
  const putSocket = (value: unknown): unknown =>
    Object.defineProperty(req, 'socket', { value, configurable: true, writable: true });
  putSocket(Object.create(socket, { destroy: { value: ignore } }));
  process.nextTick(putSocket, socket);
}

/**
 * Calls `lastChance` whenever this request has passed all of the app's middleware, and Express is about to send its
 * HTML page. If that returns true, the request has its response, and Express leaves it alone.
 */
export function beforeFinalHandler(req: Request, lastChance: () => boolean): void {
  watchProperty(req, 'next', {
    onSet(next) {
      if (next) return;
      // The outermost router has cleared `req.baseUrl` along with `req.next`.
      req.baseUrl ||= '';
      if (!lastChance()) return;
      shieldSocketForOneTick(req);
      // A late `res.sendFile` or `res.render` calls `req.next` without checking that there is one.
      req.next = ignore;
    },
  });
}
