import { isOutboundError } from '../library-errors/outbound';
import { recogniseError, type KnownErrors } from '../library-errors/recognise';
import { isRecord } from '../support/values';
import { definitionOf, isApiError, RaisedError } from '../errors/base-error';
import { errors, type ApiError } from '../errors/catalogue';
import { markSuspect, statusOf, withStatus, type Thrown } from '../errors/status';

/** What the app has said about its errors. */
export interface Policy {
  readonly exposes?: (error: unknown) => boolean;
  readonly knownErrors?: readonly KnownErrors[];
}

export interface Classified {
  /** What the client may see. */
  readonly error: ApiError;
  /** Whether a message was held back that the app probably meant for the client. */
  readonly hidesMessage?: boolean;
  /** The name and code of a library's error that was taken for the caller's mistake, and may be the server's. */
  readonly doubt?: string;
}

/**
 * Whether `expose` covers an error because of its class. `[Error]`, or a test of the status alone, covers an SDK's
 * errors as well, so that does not make an error the app's own.
 */
function isOfExposedClass(thrown: Thrown, exposes: Policy['exposes']): boolean {
  if (exposes?.(thrown) !== true) return false;
  const asPlainError = new Proxy(Object.create(Error.prototype) as object, {
    get: (_target, key): unknown => Reflect.get(thrown, key),
    has: (_target, key) => key in thrown,
  });
  return !exposes(asPlainError);
}

function classifyObject(
  thrown: Thrown,
  { exposes, knownErrors = [] }: Policy,
  chosenStatus: number,
): Classified | undefined {
  if (isOutboundError(thrown) && !isOfExposedClass(thrown, exposes)) return undefined;
  const verdict = recogniseError(thrown, knownErrors);
  if (verdict) return verdict;

  const ownStatus = statusOf(thrown);
  const status = ownStatus ?? (chosenStatus >= 400 && chosenStatus < 500 ? chosenStatus : undefined);
  if (!status) return undefined;
  const isExposed = status < 500 && exposes?.(thrown) === true;
  const error = withStatus(status, isExposed && thrown.message, ownStatus && thrown.headers, thrown);
  if (isExposed) return { error };
  return ownStatus
    ? { error, hidesMessage: status < 500 && Boolean(thrown.message) }
    : { error: markSuspect(error) };
}

function withoutHiddenText(error: ApiError): ApiError {
  if (error.expose) return error;
  const { status, temporary, headers } = error;
  return new RaisedError(definitionOf(error), undefined, { status, temporary, headers, cause: error });
}

/**
 * Decides whose error a thrown value is, and gives it a result code. `chosenStatus` is the one that the response had
 * when it was thrown. It never throws, and what it does not know it masks.
 */
export function classifyError(thrown: unknown, policy: Policy = {}, chosenStatus = 200): Classified {
  try {
    if (isApiError(thrown)) return { error: withoutHiddenText(thrown) };
    const verdict = isRecord(thrown) && classifyObject(thrown, policy, chosenStatus);
    if (verdict) return verdict;
  } catch {
    // A getter threw, so nothing that it says can be trusted.
  }
  return { error: errors.Unknown({ cause: thrown }) };
}
