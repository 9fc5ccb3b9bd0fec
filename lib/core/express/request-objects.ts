// Leans on `res.locals` starting as an object without a prototype, and on `app.locals` holding `settings`.
// Leans on Express swapping the prototypes of `req` and `res`.
// Leans on how a router cuts its mount off `req.url`, and puts it back.

import type { Request, Response } from 'express';

const copies = new WeakSet<object>();

/** `res.locals`, made this request's own first if the app has put an object there that others may share. */
export function requestLocals(res: Response): Record<string, unknown> {
  const locals = res.locals as Record<string, unknown> | undefined;
  if (locals && Object.getPrototypeOf(locals) === null && locals.settings === undefined) return locals;
  if (!locals || !copies.has(locals)) {
    res.locals = Object.assign(
      Object.create(locals ? (Object.getPrototypeOf(locals) as object) : null) as object,
      locals,
    );
    copies.add(res.locals);
  }
  return res.locals;
}

const PASSING = Symbol('express-envelope.passing');

/** From V8 13, which is Node 24, the trick below costs more than it saves. */
const HELPS = Number.parseInt(process.versions.v8, 10) < 13;

/**
 * Express swaps the prototype of each request and response. From then on V8 gives the object a new hidden class
 * with every property that is added, so each access in Express and in Node misses its caches. Deleting a property
 * turns the object into a hash table, whose hidden class all requests share. Nothing else about it changes.
 */
export function shareShape(object: object): void {
  if (!HELPS) return;
  Reflect.set(object, PASSING, true);
  Reflect.deleteProperty(object, PASSING);
}

/**
 * Makes `path` the request's path below the mount. At a mount's root Express adds a slash to `req.url`, and
 * takes one away again when it puts the mount's prefix back, in a way that differs between its versions.
 * So the joint between that prefix and `path` is mended whenever Express writes the URL.
 */
export function moveTo(req: Request, path: string): void {
  const { baseUrl } = req;
  const [, origin = '', query = ''] = /^(\w+:\/\/[^/?]*)?[^?]*(\?.*)?$/s.exec(req.url) ?? [];
  const rest = path + query;
  let url = `${origin}/${rest}`;
  Object.defineProperty(req, 'url', {
    configurable: true,
    enumerable: true,
    get: () => url,
    set(value: string) {
      const prefix = value.slice(origin.length, -rest.length).replace(/\/\/?$/, '');
      const isRestored = value.endsWith(rest) && baseUrl.endsWith(prefix);
      url = isRestored ? `${origin}${prefix}/${rest}` : value;
    },
  });
}
