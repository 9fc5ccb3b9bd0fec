// Leans on how routers save and restore `req.next`, and on `req.route.stack`.

import type { Request } from 'express';
import { peek } from '../support/values';
import { descriptionIn, type Layer } from './route-table';
import { watchProperty } from './watch';

/**
 * Express gives no signal when a request leaves a router, and one mounted at `/` does not even change
 * `req.baseUrl`. But a router that is entered reads `req.next` just before it sets its own, while one that is left
 * sets `req.baseUrl` just before. A value that is neither new in that way nor known is therefore an outer router's.
 */
function watchRouters(req: Request, onEnter: () => void, onLeave: () => void): void {
  const inner = new Set<unknown>([req.next]);
  let justSaved = false;
  watchProperty(req, 'baseUrl', { onSet: () => (justSaved = false) });
  watchProperty(req, 'next', {
    onGet: () => (justSaved = true),
    onSet(next) {
      if (justSaved && !inner.has(next)) {
        inner.add(next);
        onEnter();
      }
      if (!inner.has(next)) onLeave();
      justSaved = false;
    },
  });
}

/** Returns a test for whether the request is still in the route, router or path where these settings were set. */
export function watchMount(req: Request, settings: object): () => boolean {
  const { baseUrl, params } = req;
  const layers = peek(req.route, 'stack');
  if (Array.isArray(layers) && layers.some((layer) => descriptionIn(layer as Layer)?.settings === settings)) {
    // Express makes new params for whatever it matches next.
    return () => req.params === params;
  }

  const isBelowPath = (): boolean => `${req.baseUrl}/`.startsWith(`${baseUrl}/`);
  let hasRouter = false;
  let left = false;
  watchRouters(
    req,
    () => (hasRouter ||= isBelowPath()),
    () => (left = true),
  );
  // Without a router of its own, a mount at /json holds the app's routes under /json.
  return () => !left && (isBelowPath() || (!hasRouter && req.route !== undefined));
}
