import type { Concealment } from '../errors/dumb-down';
import type { Warning } from '../formats/format';
import type { ErrorMiddleware } from '../support/middleware';
import type { EnvelopeFields } from './input';
import type { WriterSettings } from './settings';

/** What a preset, or the parts that stand for one, decided about a request. It is put aside and restored whole. */
export interface Scope {
  /** `req.baseUrl` where the API is mounted. */
  mount: string | undefined;
  writer: WriterSettings | undefined;
  /** The preset's error path, for errors that arise outside the middleware chain. */
  fail: ErrorMiddleware | undefined;
  /** Puts back the settings that were in force before a preset that lets requests pass through. */
  leave: (() => void) | undefined;

  sniffed: boolean;
  trustedOrigin: boolean;
  fields: EnvelopeFields | undefined;
  merged: boolean;
  payload: unknown;

  warnings: Warning[] | undefined;
  concealed: (Concealment & { readonly original: unknown; readonly passedOn: unknown }) | undefined;
}

export function newScope(): Scope {
  return {
    mount: undefined,
    writer: undefined,
    fail: undefined,
    leave: undefined,
    sniffed: false,
    trustedOrigin: false,
    fields: undefined,
    merged: false,
    payload: undefined,
    warnings: undefined,
    concealed: undefined,
  };
}
