import { isOutboundError } from '../library-errors/outbound';
import { recogniseError, type KnownErrors } from '../library-errors/recognise';
import { isRecord } from '../support/values';
import { definitionOf, isApiError, RaisedError } from '../errors/base-error';
import { errors, type ApiError } from '../errors/catalogue';
import { markSuspect, statusOf, withStatus, type Thrown } from '../errors/status';

/** What the app has said about its errors. */
export interface Policy {
  /** Whether the `expose` option lets the client see this error's message. */
  readonly exposes?: (error: unknown) => boolean;
  readonly knownErrors?: readonly KnownErrors[];
}

export interface Classified {
  /** What the client may see. */
  readonly error: ApiError;
  /** Whether a message was held back that the app probably meant for the client. */
  readonly hidesMessage?: boolean;
  /** The name and code of a library's error that was taken for the client's mistake, and may be the server's. */
  readonly doubt?: string;
}

/** A view of a thrown object that has all of its properties, but is an instance of no class other than `Error`. */
function asPlainError(thrown: Thrown): object {
  return new Proxy(Object.create(Error.prototype) as object, {
    get: (_target, key): unknown => Reflect.get(thrown, key),
    has: (_target, key) => key in thrown,
  });
}

/**
 * Whether `expose` covers an error because of its class. `[Error]`, or a test of the status alone, covers an SDK's
 * errors as well, so that does not make an error the app's own.
 */
function isOfExposedClass(thrown: Thrown, exposes: Policy['exposes']): boolean {
  if (exposes?.(thrown) !== true) return false;
  return !exposes(asPlainError(thrown));
}

/** Classifies an error that carries a status, as in `Object.assign(new Error('Gone'), { status: 410 })`. */
function classifyByOwnStatus(thrown: Thrown, status: number, { exposes }: Policy): Classified {
  const isClientError = status < 500;
  if (isClientError && exposes?.(thrown) === true)
    return { error: withStatus(status, thrown.message, thrown.headers, thrown) };
  const error = withStatus(status, undefined, thrown.headers, thrown);
  return { error, hidesMessage: isClientError && Boolean(thrown.message) };
}

/** Classifies an error that was thrown after the handler had set a 4xx, as in `res.status(404); throw error`. */
function classifyByResponseStatus(thrown: Thrown, status: number, { exposes }: Policy): Classified {
  if (exposes?.(thrown) === true) return { error: withStatus(status, thrown.message, undefined, thrown) };
  // A bug may have struck after the status was set, so the error is logged.
  return { error: markSuspect(withStatus(status, undefined, undefined, thrown)) };
}

/** Gives nothing for an error that is to be masked as an unexpected one. */
function classifyObject(thrown: Thrown, policy: Policy, responseStatus: number): Classified | undefined {
  if (isOutboundError(thrown) && !isOfExposedClass(thrown, policy.exposes)) return undefined;

  const recognised = recogniseError(thrown, policy.knownErrors ?? []);
  if (recognised) return recognised;

  const ownStatus = statusOf(thrown);
  if (ownStatus) return classifyByOwnStatus(thrown, ownStatus, policy);

  const isClientError = responseStatus >= 400 && responseStatus < 500;
  return isClientError ? classifyByResponseStatus(thrown, responseStatus, policy) : undefined;
}

/** An error of ours whose `expose` the app has set to false gets its default message. */
function withoutHiddenMessage(error: ApiError): ApiError {
  if (error.expose) return error;
  const { status, temporary, headers } = error;
  return new RaisedError(definitionOf(error), undefined, { status, temporary, headers, cause: error });
}

/**
 * Decides whose error a thrown value is, and gives it a result code. `responseStatus` is the one that the response had
 * when it was thrown. It never throws, and what it does not know it masks.
 */
export function classifyError(thrown: unknown, policy: Policy = {}, responseStatus = 200): Classified {
  try {
    if (isApiError(thrown)) return { error: withoutHiddenMessage(thrown) };
    const classified = isRecord(thrown) ? classifyObject(thrown, policy, responseStatus) : undefined;
    if (classified) return classified;
  } catch {
    // A getter threw, so nothing about this value can be trusted.
  }
  return { error: errors.Unknown({ cause: thrown }) };
}
