import { isRecord } from '../../support/values';
import { ApiError, definitionOf, isApiError } from '../api-error';
import { errors } from '../catalogue';
import { markSuspect } from '../log';
import { nameOf } from '../safe-error';
import { DATABASE_ERRORS } from './databases';
import { HTTP_ERRORS, statusOf, withStatus } from './http';
import { isOutboundError } from './outbound';
import { isPlain, recognise, type Recogniser, type Thrown } from './recogniser';
import { TOKEN_ERRORS } from './tokens';
import { UPLOAD_ERRORS } from './uploads';
import { celebrate, VALIDATOR_ERRORS } from './validators';

export const KNOWN_ERRORS = {
  validators: VALIDATOR_ERRORS,
  tokens: TOKEN_ERRORS,
  databases: DATABASE_ERRORS,
};

export type KnownErrors = keyof typeof KNOWN_ERRORS;

/** Errors that are certainly about the request. */
const CERTAIN = [...HTTP_ERRORS, ...UPLOAD_ERRORS, celebrate];

const MAX_CAUSES = 8;

/** What the app has said about its errors. */
export interface Policy {
  readonly exposes?: (error: unknown) => boolean;
  readonly guesses?: readonly Recogniser[];
}

export interface Verdict {
  /** What the client may see. */
  readonly error: ApiError;
  /** Whether a message was held back that the app probably meant for the client. */
  readonly hidesMessage?: boolean;
  /** The name and code of a library's error that was taken for the caller's mistake, and may be the server's. */
  readonly doubt?: string;
}

function kindOf(error: Thrown): string {
  const { code } = error;
  return typeof code === 'string' || typeof code === 'number' ? `${nameOf(error)} ${code}` : nameOf(error);
}

/** Looks down the chain of causes, as far as the first error whose owner has said what it means. */
function guess(thrown: Thrown, recognisers: readonly Recogniser[]): Verdict | undefined {
  let error: unknown = thrown;
  for (let depth = 0; depth <= MAX_CAUSES && isRecord(error) && !isOutboundError(error); depth += 1) {
    const found = recognise(recognisers, error);
    if (found) return { error: found, doubt: isPlain(found) ? undefined : kindOf(error) };
    if (statusOf(error)) break;
    // Sequelize and TypeORM have their own names for a cause.
    error = error.cause ?? error.original ?? error.driverError;
  }
  return undefined;
}

function judgeObject(
  thrown: Thrown,
  { exposes, guesses }: Policy,
  chosenStatus: number,
): Verdict | undefined {
  if (isOutboundError(thrown)) return undefined;
  const known = recognise(CERTAIN, thrown);
  const verdict = known ? { error: known } : guesses && guess(thrown, guesses);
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

function judgeOurs(error: ApiError): ApiError {
  if (error.expose) return error;
  const { status, temporary, headers } = error;
  return new ApiError(definitionOf(error), undefined, { status, temporary, headers, cause: error });
}

/**
 * Decides whose error a thrown value is, and gives it a result code. `chosenStatus` is the one that the response had
 * when it was thrown. It never throws, and what it does not know it masks.
 */
export function judge(thrown: unknown, policy: Policy = {}, chosenStatus = 200): Verdict {
  try {
    if (isApiError(thrown)) return { error: judgeOurs(thrown) };
    const verdict = isRecord(thrown) && judgeObject(thrown, policy, chosenStatus);
    if (verdict) return verdict;
  } catch {
    // A getter threw, so nothing that it says can be trusted.
  }
  return { error: errors.Unknown({ cause: thrown }) };
}
