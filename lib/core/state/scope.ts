import type { Warning } from '../formats/format';
import type { RequestLog } from '../log/log';
import type { EnvelopeFields } from './input';
import type { ErrorMiddleware } from './middleware';
import type { WriterSettings } from './settings';

/** What a preset, or the middlewares that stand for one, decided about a request. It is put aside and restored whole. */
export interface Scope {
  /** The scope to go back to. The outermost has none, and belongs to no preset. */
  readonly outer?: Scope;
  /** The preset's error path, which also tells one preset's scope from another's. */
  readonly fail?: ErrorMiddleware;
  /** `req.baseUrl` where the API is mounted. */
  mount?: string;
  /** The settings of the last `writeEnvelope`, or of the preset. */
  writer?: WriterSettings;
  /** Where server errors and hints go, if the preset or `writeErrors` has a `logger`. */
  log?: RequestLog;

  /** Whether a `sniffJson` has run. */
  sniffed?: boolean;
  /** Whether the request's `Origin` is one of that `sniffJson`'s `trustedOrigins`. */
  trustedOrigin?: boolean;
  fields?: EnvelopeFields;
  /** Whether a `mergeEnvelope` has run. */
  merged?: boolean;
  /** The body that `mergeEnvelope` took for the envelope. */
  envelope?: Readonly<Record<string, unknown>>;
  /** The query's `authToken`, kept from before `validateRequest` replaced `req.query`. */
  queryToken?: string | null;
  warnings?: Warning[];
}

function outermostOf(scope: Scope): Scope {
  return scope.outer ? outermostOf(scope.outer) : scope;
}

/**
 * A preset's scope starts from what was decided outside any preset, and never from another preset's trust or
 * fields: `next('router')` can leave a preset unnoticed. Only the warnings so far are carried over.
 */
export function newScope(outer?: Scope, fail?: ErrorMiddleware): Scope {
  const base = outer && outermostOf(outer);
  const fields = base?.fields && { ...base.fields };
  const warnings = outer?.warnings && [...outer.warnings];
  return { ...base, outer, fail, fields, warnings };
}

/** The scope of the preset with this error path, if the request is inside that preset. */
export function findScope(scope: Scope | undefined, fail: ErrorMiddleware): Scope | undefined {
  return !scope || scope.fail === fail ? scope : findScope(scope.outer, fail);
}
