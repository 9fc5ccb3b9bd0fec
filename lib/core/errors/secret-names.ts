import type { Path } from '../support/values';

/** These count anywhere in a name, as `pass` does in `newPassword`. */
const SECRET_PART = /pass|pwd|secret|token|credential|auth|cookie|session|signature|private|key|card|iban/i;

/** These count only as whole words, since `pin` is also in `shipping`. */
const SECRET_WORD = /(?:^|[^a-z])(?:pw|pin|otp|totp|cvv|cvc|ssn|jwt|salt|psk)(?:$|[^a-z])/i;

const CAMEL_CASE_BOUNDARY = /(?<=[a-z])(?=[A-Z])/g;

/** A name longer than this is not searched, and so counts as a secret. */
const MAX_SEARCHED = 1000;

function isSecretName(key: string | number): boolean {
  if (typeof key !== 'string') return false;
  if (key.length > MAX_SEARCHED || SECRET_PART.test(key)) return true;
  // The replacement is slow, and most names have no capital.
  const words = /[A-Z]/.test(key) ? key.replace(CAMEL_CASE_BOUNDARY, ' ') : key;
  return SECRET_WORD.test(words);
}

/** Whether any name in a field's path suggests that its value is a password or another secret. */
export function looksSecret(path: Path): boolean {
  return path.some(isSecretName);
}
