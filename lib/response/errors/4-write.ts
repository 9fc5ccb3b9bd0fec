import type { ApiError } from '../../errors/api-error';
import { errors } from '../../errors/catalogue';
import { conceal, hideLoginDetail } from '../../errors/dumb-down';
import { areUpstreamHeaders } from '../../errors/foreign/outbound';
import { redact } from '../../errors/redact';
import { failureOf } from '../../formats/failure';
import { secretsOf } from '../../request/token';
import { DEFAULT_SETTINGS, sendsRealStatus } from '../../state/settings';
import { writeFailure, type Exchange } from '../writer';

/** Hides what the client may not learn, and writes the rest. */
export function writeError(exchange: Exchange, error: ApiError, requestId: string): void {
  const { req, state, settings } = exchange;
  const known = settings.revealLoginDetail ? error : hideLoginDetail(error);
  const shown = conceal(known, state.ending.concealed);

  const failure = failureOf(shown, settings.format, requestId, known);
  if (failure.text !== failure.title)
    Object.assign(failure, { text: redact(failure.text, secretsOf(req, state)) });
  writeFailure(exchange, failure, areUpstreamHeaders(known.headers) ? undefined : shown.headers);
}

/** After a hook or a format failed: `Unknown` in the app's format if that works, else in the default one. */
export function writeLastResort(exchange: Exchange, requestId: string): void {
  const settings = { ...exchange.settings, debug: undefined };
  try {
    writeError({ ...exchange, settings }, errors.Unknown(), requestId);
  } catch {
    const httpStatus = sendsRealStatus(settings) ? 'real' : 'always-200';
    const { format } = DEFAULT_SETTINGS;
    writeError({ ...exchange, settings: { ...settings, format, httpStatus } }, errors.Unknown(), requestId);
  }
}
