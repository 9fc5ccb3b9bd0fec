import { aPlainObject } from '../support/options';
import { peek } from '../support/values';

/** Members that only a client library sets: axios, AWS and Stripe. */
const CLIENT_BRANDS = ['isAxiosError', '$metadata', 'rawType'];

/** Members that describe a call to another server: got, superagent, OpenAI, Twilio, AWS 2 and our own client. */
const CALL_MEMBERS = ['response', 'request', 'requestId', 'requestID', 'request_id', 'moreInfo'];

/** Headers that a server sends with every answer, and that nobody puts on an error by hand. */
const ANSWER_HEADER = /^(?:set-cookie|date|server|connection|content-(?:type|length)|x-request-id)$/i;

/**
 * Whether an error reports another server's answer. Its status and headers are then the upstream's: a 401
 * means that our credentials were refused, not the caller's.
 */
export function isOutboundError(error: object): boolean {
  if (CLIENT_BRANDS.some((key) => key in error)) return true;
  if (typeof peek(error, 'expose') === 'boolean') return false;
  if (CALL_MEMBERS.some((key) => key in error)) return true;

  const headers = peek(error, 'headers');
  if (headers === undefined || headers === null) return false;
  return (
    !('status' in error) ||
    !aPlainObject.test(headers) ||
    Object.keys(headers).some((name) => ANSWER_HEADER.test(name))
  );
}
