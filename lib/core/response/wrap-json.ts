import type { Request, Response } from 'express';
import { isApiError } from '../errors/base-error';
import { errorForStatus } from '../errors/status';
import { dumbDownsBelow } from '../express/error-path';
import { watchMount } from '../express/watch-routers';
import { isOutboundError } from '../seam';
import type { WriterSettings } from '../state/settings';
import { stateOf } from '../state/state';
import { getOwn, isError } from '../support/values';
import { writeErrorNow } from './raise';
import { reply } from './reply';

/**
 * The body was written for the client, so its message is the text and all of it is kept as the details.
 * An `Error` was not, where it is a fault or reports a call to another server.
 */
function errorFromBody(body: unknown, status: number): Error {
  if (isApiError(body)) return body;
  if (isError(body) && (status >= 500 || isOutboundError(body)))
    return errorForStatus(status)({ status, cause: body });
  const text = [body, getOwn(body, 'message'), getOwn(body, 'error')].find(
    (value) => typeof value === 'string',
  );
  return errorForStatus(status)(text, { status, details: body === text ? undefined : body });
}

/** Sends this response's next `res.json` through the writer, if it comes from inside the mount. */
export function wrapJson(req: Request, res: Response, settings: WriterSettings): void {
  const isInside = watchMount(req, settings);
  const { json } = res;
  let used = false;

  function wrappedJson(body: unknown): Response {
    // A later writeEnvelope has its own say.
    if (used || stateOf(res).scope.writer !== settings || !isInside()) return json.call(res, body);
    used = true;
    if (res.statusCode < 400 || res.statusCode >= 600) {
      reply(res, body);
      return res;
    }
    // The handler has chosen this answer, so it skips the app's error middleware, but it must not skip the paranoia.
    let error: unknown = errorFromBody(body, res.statusCode);
    for (const hide of dumbDownsBelow(req, settings))
      hide(error, req, res, (vague?: unknown) => (error = vague));
    writeErrorNow(error, res);
    return res;
  }
  res.json = wrappedJson;
}
