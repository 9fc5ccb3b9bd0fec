// Leans on `app.settings`, and on the functions that Express compiles its settings into.

import type { Application, Request } from 'express';
import type { Replacer } from '../json/serialise';

interface AppSettings {
  readonly etag?: unknown;
  readonly 'etag fn'?: (body: Buffer) => string;
  readonly 'json replacer'?: Replacer;
  readonly 'json escape'?: boolean;
  readonly 'query parser fn'?: (search: string) => object;
  readonly 'trust proxy fn'?: (address: string | undefined, hop: number) => boolean;
}

const NO_SETTINGS: AppSettings = {};

/** The settings of the app that the request is in. A mock request has no app. */
export function settingsOf(req: Request): AppSettings {
  return ((req.app as Application | undefined)?.settings as AppSettings | undefined) ?? NO_SETTINGS;
}

/** The host and port that a trusted proxy says the client asked for. Express 4's `req.hostname` drops the port. */
export function forwardedHost(req: Request): string | undefined {
  const header = req.headers['x-forwarded-host'];
  if (typeof header !== 'string' || !settingsOf(req)['trust proxy fn']?.(req.socket.remoteAddress, 0))
    return undefined;
  return header.split(',')[0]?.trim();
}
