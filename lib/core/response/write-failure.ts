import type { ErrorHeaders } from '../errors/base-error';
import { errors, INVALID_TOKEN, type ApiError } from '../errors/catalogue';
import { conceal, hideLoginDetail } from '../errors/dumb-down';
import { failureOf, type Failure } from '../formats/format';
import { areUpstreamHeaders } from '../library-errors/outbound';
import { redact } from '../log/redact';
import { challengeFor, secretsOf } from '../request/token';
import { DEFAULT_SETTINGS, sendsRealStatus } from '../state/settings';
import type { Exchange } from './exchange';
import { setErrorHeaders } from './headers';
import { render, type Rendered } from './render';
import { send } from './send';

/** An error as the client may see it. */
interface PublicError {
  readonly failure: Failure;
  readonly headers: ErrorHeaders | undefined;
}

/** Hides what the client may not learn: which part of a login failed, what paranoia covers, and the caller's own token. */
function publicPartOf({ req, state, settings }: Exchange, error: ApiError, requestId: string): PublicError {
  const whole = settings.revealLoginDetail ? error : hideLoginDetail(error);
  const shown = conceal(whole, state.ending.concealed);
  const failure = failureOf(shown, settings.format, requestId, whole);
  const hasOwnText = failure.text !== failure.title;
  if (hasOwnText) Object.assign(failure, { text: redact(failure.text, secretsOf(req, state)) });
  return { failure, headers: areUpstreamHeaders(whole.headers) ? undefined : shown.headers };
}

function renderFailure(exchange: Exchange, failure: Failure): Rendered & { text: string } {
  const rendered = render(exchange, failure.status, (context, prepare) => {
    const prepared = Object.assign(failure, { details: prepare('details', failure.details) });
    return exchange.settings.format.error(prepared, context);
  });
  const { text, isScript } = rendered;
  if (text === undefined) throw new TypeError("The format's error function returned no body");
  return { text, isScript };
}

/** An event's data is one line of JSON, whatever indentation or callback the request asked for. */
function onOneLine(exchange: Exchange): Exchange {
  return { ...exchange, settings: { ...exchange.settings, maxIndent: 0, jsonp: false } };
}

/** Every 401 needs a challenge. A token library's error has a general one, since it does not know the app's scheme. */
function setChallenge({ res, state }: Exchange): void {
  const given = res.getHeader('www-authenticate');
  const isAppsOwn = Boolean(given) && given !== INVALID_TOKEN;
  if (!isAppsOwn) res.setHeader('WWW-Authenticate', challengeFor(state, given === INVALID_TOKEN));
}

function setErrorStatus({ req, res, settings }: Exchange, status: number): void {
  res.statusCode = sendsRealStatus(settings) ? status : 200;
  // HTTP/2 has no status message, and warns of any use of one.
  if (req.httpVersionMajor < 2 && res.statusMessage) res.statusMessage = '';
}

/** Sends an error in the format. It throws before anything is sent if the details, a header, the format or `debug` fails. */
export function writeFailure(exchange: Exchange, error: ApiError, requestId: string): void {
  const { failure, headers } = publicPartOf(exchange, error, requestId);
  const { sendErrorEvent } = exchange.state.ending;
  if (sendErrorEvent) return sendErrorEvent(renderFailure(onOneLine(exchange), failure).text.trimEnd());

  const rendered = renderFailure(exchange, failure);
  setErrorHeaders(exchange.res, headers, requestId);
  if (failure.status === 401) setChallenge(exchange);
  setErrorStatus(exchange, failure.status);
  send(exchange, rendered, 'error');
}

/** Sends `Unknown` after a hook or the format has failed: in the app's format if that works, else in the default one. */
export function writeLastResort(exchange: Exchange, requestId: string): void {
  const settings = { ...exchange.settings, debug: undefined };
  try {
    writeFailure({ ...exchange, settings }, errors.Unknown(), requestId);
  } catch {
    const httpStatus = sendsRealStatus(settings) ? 'real' : 'always-200';
    const { format } = DEFAULT_SETTINGS;
    writeFailure({ ...exchange, settings: { ...settings, format, httpStatus } }, errors.Unknown(), requestId);
  }
}
