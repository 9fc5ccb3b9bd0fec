import type { ApiError } from '../errors/catalogue';
import { statusOf, type Thrown } from '../errors/status';
import { nameOf } from '../support/thrown';
import { isRecord } from '../support/values';
import { DATABASE_ERRORS } from './databases';
import { HTTP_ERRORS } from './http';
import { isOutboundError } from './outbound';
import { isCertain, type Recogniser } from './recogniser';
import { TOKEN_ERRORS } from './tokens';
import { celebrate, VALIDATOR_ERRORS } from './validators';

/** The families that the `knownErrors` option names. */
export const KNOWN_ERRORS = {
  validators: VALIDATOR_ERRORS,
  tokens: TOKEN_ERRORS,
  databases: DATABASE_ERRORS,
};

export type KnownErrors = keyof typeof KNOWN_ERRORS;

export interface Recognised {
  /** What the client may see. */
  readonly error: ApiError;
  /** The name and code of a library's error that was taken for the client's mistake, and may be the server's. */
  readonly doubt?: string;
}

/** These errors are certainly about the request, so the `knownErrors` option need not list them. */
const ALWAYS_RECOGNISED = [...HTTP_ERRORS, celebrate];

const MAX_CAUSES = 8;

function firstMatch(recognisers: readonly Recogniser[], error: Thrown): ApiError | undefined {
  for (const recogniser of recognisers) {
    const recognised = recogniser(error);
    if (recognised) return recognised;
  }
  return undefined;
}

function nameAndCode(error: Thrown): string {
  const { code } = error;
  return typeof code === 'string' || typeof code === 'number' ? `${nameOf(error)} ${code}` : nameOf(error);
}

/** Looks down the chain of causes. It stops at an error that has a status of its own, or is another server's. */
function recogniseInCauses(thrown: Thrown, recognisers: readonly Recogniser[]): Recognised | undefined {
  let error = thrown;
  for (let depth = 0; depth <= MAX_CAUSES; depth += 1) {
    const recognised = firstMatch(recognisers, error);
    if (recognised)
      return { error: recognised, doubt: isCertain(recognised) ? undefined : nameAndCode(error) };
    if (statusOf(error)) break;
    // Sequelize keeps the driver's error in `original`, and TypeORM in `driverError`.
    const cause = error.cause ?? error.original ?? error.driverError;
    if (!isRecord(cause) || isOutboundError(cause)) break;
    error = cause;
  }
  return undefined;
}

/** What the client may see of a library's error. `families` is the app's `knownErrors` option. */
export function recogniseError(thrown: Thrown, families: readonly KnownErrors[]): Recognised | undefined {
  const error = firstMatch(ALWAYS_RECOGNISED, thrown);
  if (error) return { error };
  const recognisers = families.flatMap((family) => KNOWN_ERRORS[family]);
  return recogniseInCauses(thrown, recognisers);
}
