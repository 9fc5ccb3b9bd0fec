import { errors, INVALID_TOKEN, type ApiError } from '../errors/catalogue';
import type { Thrown } from '../errors/status';
import { isRecord } from '../support/values';
import { certain, type Recogniser } from './recogniser';

const invalidToken = (message = 'The token is not valid'): ApiError =>
  errors.MissingAuth(message, { headers: { 'WWW-Authenticate': INVALID_TOKEN } });
const expiredToken = (): ApiError => certain(invalidToken('The token has expired'));
const missingToken = (): ApiError => certain(errors.MissingAuth());

/** jsonwebtoken and jose throw some plain errors, and only the stack tells whose those are. */
const hasFrame = ({ stack }: Thrown, frame: RegExp): boolean => frame.test(String(stack));

/** jsonwebtoken has one class for a bad token and for a bad key or option, so its messages tell them apart. */
const BAD_JWT =
  /^(?:invalid |jwt (?:malformed|must be a string|signature is required|\w+ invalid)|iat required|please specify "none")/;
const OTHER_CURVE = /^"alg" parameter "\w+" requires curve|^"ES\d+" signatures must be/;

function hasMalformedPayload(error: Thrown): boolean {
  return error.name === 'SyntaxError' && hasFrame(error, /\bjwsDecode\b/);
}

/** The token names an algorithm for another elliptic curve than that of the server's key. */
function namesOtherCurve(error: Thrown): boolean {
  return OTHER_CURVE.test(String(error.message)) && hasFrame(error, /jsonwebtoken[/\\]verify/);
}

const jsonwebtoken: Recogniser = (error) => {
  const { name, message } = error;
  if (name === 'TokenExpiredError') return expiredToken();
  if (name === 'NotBeforeError') return invalidToken();
  if (hasMalformedPayload(error) || namesOtherCurve(error)) return invalidToken();
  if (name !== 'JsonWebTokenError') return undefined;
  if (message === 'jwt must be provided') return missingToken();
  if (message === 'invalid signature') return certain(invalidToken());
  return BAD_JWT.test(String(message)) ? invalidToken() : undefined;
};

/** The codes that are left out are about the server's own keys. A key id that no key has comes from the token. */
const BAD_JOSE =
  /^ERR_(?:JW[STE]_INVALID|JWT_CLAIM_VALIDATION_FAILED|JWE_DECRYPTION_FAILED|JOSE_ALG_NOT_ALLOWED|JWKS_NO_MATCHING_KEY)$/;
const SIGNING = /jose[/\\]dist\S{0,100}(?:sign|encrypt)\.js|\b(?:SignJWT|EncryptJWT)\./;
const VERIFYING = /jose[/\\]dist\S{0,100}(?:verify|decrypt)\.js|\bjwt(?:Verify|Decrypt)\b/;
/** The server has a key, but the token names an algorithm for another kind. */
const OTHER_ALGORITHM = [
  /Received an instance of (?:Uint8Array|Buffer)/,
  /must (?:not )?be of type "secret"/,
  /must be of type "public" for the \S+ algorithm/,
  /does not support this operation, its algorithm/,
  /does not match the requested algorithm/,
  /^Invalid key (?:type|for this operation)/,
  /^Named curve mismatch/,
  /^JSON Web Key for (?:symmetric algorithms|this operation must be a public JWK)/,
];

const jose: Recogniser = (error) => {
  const { code, message } = error;
  if (code === 'ERR_JWT_EXPIRED') return expiredToken();
  if (code === 'ERR_JWS_SIGNATURE_VERIFICATION_FAILED') return certain(invalidToken());
  if (BAD_JOSE.test(String(code))) return hasFrame(error, SIGNING) ? undefined : invalidToken();
  const isOtherAlgorithm =
    code === 'ERR_JOSE_NOT_SUPPORTED' || OTHER_ALGORITHM.some((pattern) => pattern.test(String(message)));
  return isOtherAlgorithm && hasFrame(error, VERIFYING) ? invalidToken() : undefined;
};

/** jsonwebtoken keeps only the message of an error from the function that finds its key. */
const NO_SUCH_KEY =
  /^error in secret or public key callback: (?:Unable to find a signing key|No KID specified)/;

/** The key id comes from the token. A key set that cannot be fetched has another error, which stays a server error. */
const jwksRsa: Recogniser = ({ name, message }) => {
  const isThroughJsonwebtoken = name === 'JsonWebTokenError' && NO_SUCH_KEY.test(String(message));
  return name === 'SigningKeyNotFoundError' || isThroughJsonwebtoken ? invalidToken() : undefined;
};

const expressJwt: Recogniser = (error) => {
  const { name, code, inner } = error;
  if (name !== 'UnauthorizedError' || !isRecord(inner)) return undefined;
  if (code === 'credentials_required' || code === 'credentials_bad_scheme') return missingToken();
  if (code !== 'invalid_token') return certain(invalidToken());
  // express-jwt gives a 401 for a missing or unsuitable key too.
  const isAboutKey =
    inner.name === 'JsonWebTokenError' || String(inner.message).startsWith('"alg" parameter for');
  return jsonwebtoken(inner) ?? (isAboutKey ? errors.Unknown({ cause: error }) : invalidToken());
};

export const TOKEN_ERRORS: readonly Recogniser[] = [jsonwebtoken, jose, jwksRsa, expressJwt];
