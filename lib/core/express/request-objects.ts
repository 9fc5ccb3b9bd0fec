// Reads and adjusts `req` and `res`. Relies on the functions that Express compiles `app.settings` into, on `res.locals`
// starting without a prototype, on Express swapping the prototypes of `req` and `res`, and on how a router cuts its
// mount off `req.url` and puts it back.

import type { Application, Request, Response } from 'express';
import type { Replacer } from '../json/serialise';

interface AppSettings {
  readonly etag?: unknown;
  readonly 'etag fn'?: (body: Buffer) => string;
  readonly 'json replacer'?: Replacer;
  readonly 'json escape'?: boolean;
  readonly 'query parser fn'?: (search: string) => object;
  readonly 'trust proxy fn'?: (address: string | undefined, hop: number) => boolean;
}

/** The settings of the app that the request is in. A mock request has no app. */
export function settingsOf(req: Request): AppSettings {
  return ((req.app as Application | undefined)?.settings as AppSettings | undefined) ?? {};
}

/** The host and port that a trusted proxy says the client asked for. Express 4's `req.hostname` drops the port. */
export function forwardedHost(req: Request): string | undefined {
  const header = req.headers['x-forwarded-host'];
  if (typeof header !== 'string') return undefined;
  const trusts = settingsOf(req)['trust proxy fn'];
  return trusts?.(req.socket.remoteAddress, 0) ? header.split(',')[0]?.trim() : undefined;
}

type Locals = Record<string, unknown>;

const copiedLocals = new WeakSet<Locals>();

/** Express makes a request's locals without a prototype. So it does `app.locals`, but those have `settings`. */
function isMadeForRequest(locals: Locals): boolean {
  return Object.getPrototypeOf(locals) === null && locals.settings === undefined;
}

/** `res.locals`, made this request's own first if the app has put an object there that others may share. */
export function requestLocals(res: Response): Locals {
  const locals = res.locals as Locals | undefined;
  if (locals && (isMadeForRequest(locals) || copiedLocals.has(locals))) return locals;
  const prototype = locals ? (Object.getPrototypeOf(locals) as object | null) : null;
  const copy = Object.assign(Object.create(prototype) as Locals, locals);
  copiedLocals.add(copy);
  res.locals = copy;
  return copy;
}

const THROWAWAY_KEY = Symbol('express-envelope.throwaway');

/** From V8 13, which is Node 24, `shareShape` costs more than it saves. */
const SHARING_SHAPES_HELPS = Number.parseInt(process.versions.v8, 10) < 13;

/**
 * Express swaps the prototype of each request and response. From then on V8 gives the object a new hidden class
 * with every property that is added, so each access in Express and in Node misses its caches. Deleting a property
 * turns the object into a hash table, whose hidden class all requests share. That speeds up the "small GET" load.
 */
export function shareShape(object: object): void {
  if (!SHARING_SHAPES_HELPS) return;
  Reflect.set(object, THROWAWAY_KEY, true);
  Reflect.deleteProperty(object, THROWAWAY_KEY);
}

/**
 * Makes `path` the request's path below the mount. At a mount's root Express adds a slash to `req.url`, and
 * takes one away again when it puts the mount's prefix back, in a way that differs between its versions.
 * So the joint between that prefix and `path` is mended whenever Express writes the URL.
 */
export function moveTo(req: Request, path: string): void {
  const { baseUrl } = req;
  const [origin = ''] = /^\w+:\/\/[^/?]*/.exec(req.url) ?? [];
  const query = req.url.includes('?') ? req.url.slice(req.url.indexOf('?')) : '';
  const pathAndQuery = path + query;
  let url = `${origin}/${pathAndQuery}`;
  Object.defineProperty(req, 'url', {
    configurable: true,
    enumerable: true,
    get: () => url,
    set(value: string) {
      const prefix = value.slice(origin.length, -pathAndQuery.length).replace(/\/\/?$/, '');
      const isPrefixPutBack = value.endsWith(pathAndQuery) && baseUrl.endsWith(prefix);
      url = isPrefixPutBack ? `${origin}${prefix}/${pathAndQuery}` : value;
    },
  });
}
