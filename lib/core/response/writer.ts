import { finished } from 'node:stream';
import type { Request, Response } from 'express';
import type { ErrorHeaders } from '../errors/base-error';
import { INVALID_TOKEN } from '../errors/catalogue';
import { commandName } from '../express/command-name';
import { checkOrder } from '../express/order';
import { settingsOf } from '../express/request-objects';
import { logForRoute } from '../express/route-paths';
import { addEtag, canSkipSend } from '../express/skip-send';
import type { Failure, FormatContext, Success } from '../formats/format';
import { isCallbackName, wrapInCallback } from '../formats/jsonp';
import { prepareData, serialise } from '../json/serialise';
import { fieldsOf } from '../request/envelope-of';
import { announcesBody } from '../request/headers';
import { challengeFor } from '../request/token';
import { sendsRealStatus, type ReplyOptions, type WriterSettings } from '../state/settings';
import type { State } from '../state/state';
import { addWarning, WARNINGS, WARNINGS_HEADER } from '../state/warnings';
import { getOwn, unicodeEscape } from '../support/values';
import {
  chosenType,
  hasChosenStatus,
  negotiateType,
  SCRIPT_TYPE,
  setErrorHeaders,
  varyOnAccept,
} from './headers';

/** One answer on its way out. */
export interface Exchange {
  readonly req: Request;
  readonly res: Response;
  readonly state: State;
  readonly settings: WriterSettings;
}

interface Rendered {
  readonly text: string | undefined;
  readonly isScript: boolean;
}

type Prepare = (name: string, data: unknown) => unknown;

/**
 * Gives a format's context its `req`, which spreading and JSON must not see. With `Object.defineProperty` in place
 * of this getter, the "small GET" load is slower.
 */
class HiddenRequest {
  readonly #req: Request;

  constructor(req: Request) {
    this.#req = req;
  }

  get req(): Request {
    return this.#req;
  }
}

/** Runs the format and makes the body's text. It may throw, and so it leaves the response alone. */
function render(
  { req, res, state, settings }: Exchange,
  status: number,
  makeBody: (context: FormatContext, prepare: Prepare) => unknown,
): Rendered {
  checkOrder(req.app);
  const { jsonp, echo, requestId, indent, debug } = fieldsOf(req, state);
  if (jsonp !== undefined && !settings.jsonp) {
    addWarning(state, WARNINGS.jsonpIgnored, 'jsonp was ignored, since this API has JSONP turned off');
  }
  const appSettings = settingsOf(req);
  const replacer = appSettings['json replacer'];
  const prepare: Prepare = (name, data) => (data === undefined ? data : prepareData(name, data, replacer));

  const now = Date.now();
  const context: FormatContext = Object.assign(new HiddenRequest(req), {
    status,
    command: commandName(req, state),
    clientRequestId: echo,
    timestamp: Math.floor(now / 1000),
    procTimeMs: Math.max(0, now - state.startedAt),
    warnings: state.scope.warnings,
    debug: debug ? prepare('debug data', settings.debug?.(req, res)) : undefined,
  });
  const steps = Math.min(indent ?? (state.cli ? 1 : 0), settings.maxIndent);
  let text = serialise(makeBody(context, prepare), steps, echo !== requestId || Boolean(replacer));
  if (appSettings['json escape']) text = text?.replace(/[<>&]/g, unicodeEscape);

  if (settings.jsonp && jsonp !== undefined && isCallbackName(jsonp)) {
    return { text: wrapInCallback(jsonp, text ?? 'null'), isScript: true };
  }
  return { text: state.cli && text !== undefined ? `${text}\n` : text, isScript: false };
}

/**
 * Ending would close the connection under a client that is still sending, which then sees a broken pipe instead
 * of the answer. So the answer goes out now, and the end waits while the rest of the upload is discarded.
 */
function endAfterUpload(req: Request, res: Response, text: string): void {
  const end = res.end.bind(res);
  res.write(text);
  finished(req.unpipe().resume(), () => end());
}

/** Every envelope leaves through here. */
function send(exchange: Exchange, { text, isScript }: Rendered, failure?: Failure): void {
  const { req, res, state, settings } = exchange;
  const { enveloped, errorType } = settings.format;
  if (state.scope.warnings && enveloped) res.removeHeader(WARNINGS_HEADER);
  // A browser does not run a script that comes with any other status.
  if (isScript) res.statusCode = 200;
  if (text === undefined) {
    if (res.statusCode === 200 && !hasChosenStatus(res)) res.statusCode = 204;
    res.end();
    return;
  }

  const negotiated = settings.conventions === 'rest' ? undefined : req;
  const type = isScript ? SCRIPT_TYPE : (chosenType(res) ?? negotiateType(negotiated, failure && errorType));
  res.setHeader('Content-Type', type);
  res.setHeader('X-Content-Type-Options', 'nosniff');
  if (negotiated) varyOnAccept(res);

  const { statusCode } = res;
  const bodiless = statusCode === 204 || statusCode === 205 || statusCode === 304;
  const cacheable = !failure && (!enveloped || res.hasHeader('etag') || res.hasHeader('last-modified'));
  if (bodiless || (cacheable && !(settings.conventions === 'rest' && canSkipSend(req, res)))) {
    // Express adds the ETag, answers 304 and drops a body that the status forbids.
    res.send(text);
    return;
  }

  const bytes = Buffer.byteLength(text);
  if (!res.hasHeader('transfer-encoding')) res.setHeader('Content-Length', bytes);
  if (cacheable) addEtag(req, res, text, bytes);
  if (req.method === 'HEAD') res.end();
  else if (failure && !res.shouldKeepAlive && !req.complete && announcesBody(req))
    endAfterUpload(req, res, text);
  else res.end(text);
}

/** Calls `onRead` when a format, or the JSON of what it returns, looks at `meta`. */
function watchMeta(success: Success, onRead: () => void): void {
  let { meta } = success;
  const get = (): Success['meta'] => {
    onRead();
    return meta;
  };
  Object.defineProperty(success, 'meta', { get, set: (value: Success['meta']) => (meta = value) });
}

const META_DROPPED =
  'gave meta, which its format does not send; put that in the payload or a header, or write a format';

/** Throws before anything is sent if the payload, the format or the `debug` hook fails. */
export function writeSuccess(exchange: Exchange, payload: unknown, options: ReplyOptions | undefined): void {
  const { resultText, payloadVersion } = options ?? {};
  let dropsMeta = options?.meta !== undefined;
  const rendered = render(exchange, exchange.res.statusCode, (context, prepare) => {
    const [data, meta] = [prepare('payload', payload), prepare('meta', options?.meta) as Success['meta']];
    const success = { payload: data, resultText, payloadVersion, meta };
    if (dropsMeta) watchMeta(success, () => (dropsMeta = false));
    return exchange.settings.format.success(success, context);
  });
  if (dropsMeta) logForRoute(exchange.req, META_DROPPED);
  // The client unwraps what looks like Fossil's envelope, unless it is told that this is only a payload.
  if (!exchange.settings.format.enveloped && getOwn(payload, 'procTimeMs') !== undefined)
    exchange.res.setHeader('X-Envelope-Bare', '1');
  send(exchange, rendered);
  exchange.state.ending.written = true;
}

/** Throws before anything is sent if the details, a header, the format or the `debug` hook fails. */
export function writeFailure(exchange: Exchange, failure: Failure, headers: ErrorHeaders | undefined): void {
  const { req, res, state, settings } = exchange;
  const rendered = render(exchange, failure.status, (context, prepare) =>
    settings.format.error(Object.assign(failure, { details: prepare('details', failure.details) }), context),
  );
  if (rendered.text === undefined) throw new TypeError("The format's error function returned no body");
  setErrorHeaders(res, headers, failure.requestId);
  if (failure.status === 401) {
    const given = res.getHeader('www-authenticate');
    // A token library's error does not know which scheme the app uses.
    if (!given || given === INVALID_TOKEN)
      res.setHeader('WWW-Authenticate', challengeFor(state, Boolean(given)));
  }
  res.statusCode = sendsRealStatus(settings) ? failure.status : 200;
  // HTTP/2 has no status message, and warns of any use of one.
  if (req.httpVersionMajor < 2 && res.statusMessage) res.statusMessage = '';
  send(exchange, rendered, failure);
  state.ending.written = true;
}
