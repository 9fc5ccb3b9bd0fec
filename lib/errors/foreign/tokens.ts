import { isRecord } from '../../support/values';
import type { ApiError } from '../api-error';
import { errors, INVALID_TOKEN } from '../catalogue';
import type { Recogniser } from './recogniser';

const refused = (text = 'The token is not valid'): ApiError =>
  errors.MissingAuth(text, { headers: { 'WWW-Authenticate': INVALID_TOKEN } });
const expired = (): ApiError => refused('The token has expired');

/** jsonwebtoken has one class for a bad token and for a bad key or option, so its messages tell them apart. */
const BAD_JWT =
  /^(?:invalid |jwt (?:malformed|must be a string|signature is required|\w+ invalid)|iat required|please specify "none"|secretOrPublicKey must be an? a?symmetric)/;

const jsonwebtoken: Recogniser = ({ name, message }) => {
  if (name === 'TokenExpiredError') return expired();
  if (name === 'NotBeforeError') return refused();
  if (name !== 'JsonWebTokenError') return undefined;
  if (message === 'jwt must be provided') return errors.MissingAuth();
  return BAD_JWT.test(String(message)) ? refused() : undefined;
};

/** The codes that are left out are about the server's own keys. A key id that no key has comes from the token. */
const BAD_JOSE =
  /^ERR_(?:JW[STE]_INVALID|JWS_SIGNATURE_VERIFICATION_FAILED|JWT_CLAIM_VALIDATION_FAILED|JWE_DECRYPTION_FAILED|JOSE_ALG_NOT_ALLOWED|JWKS_NO_MATCHING_KEY)$/;

const jose: Recogniser = ({ code }) => {
  if (code === 'ERR_JWT_EXPIRED') return expired();
  return typeof code === 'string' && BAD_JOSE.test(code) ? refused() : undefined;
};

const expressJwt: Recogniser = (error) => {
  const { name, code, inner } = error;
  if (name !== 'UnauthorizedError' || !isRecord(inner)) return undefined;
  if (code === 'credentials_required' || code === 'credentials_bad_scheme') return errors.MissingAuth();
  // It answers 401 for a missing key too.
  if (inner.name === 'JsonWebTokenError') return jsonwebtoken(inner) ?? errors.Unknown({ cause: error });
  return jsonwebtoken(inner) ?? refused();
};

export const TOKEN_ERRORS: readonly Recogniser[] = [jsonwebtoken, jose, expressJwt];
