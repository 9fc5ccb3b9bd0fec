// Makes the text of a response's body. Nothing here touches the response, so a failure leaves it free for an error.

import type { Request } from 'express';
import { commandName } from '../express/command-name';
import { checkOrder } from '../express/order';
import { settingsOf } from '../express/request-objects';
import type { FormatContext } from '../formats/format';
import { isCallbackName, wrapInCallback } from '../formats/jsonp';
import { prepareData, serialise } from '../json/serialise';
import { fieldsOf } from '../request/envelope-of';
import type { EnvelopeFields } from '../state/input';
import { addWarning, WARNINGS } from '../state/warnings';
import { unicodeEscape } from '../support/values';
import type { Exchange } from './exchange';

/** A body that is ready to be sent. */
export interface Rendered {
  /** Undefined if the format sends no body. */
  readonly text: string | undefined;
  /** Whether it is JSONP. */
  readonly isScript: boolean;
}

/** Readies a piece of the app's own data for the format. `name` is what an error message calls that piece. */
type Prepare = (name: string, data: unknown) => unknown;

/** Calls the format's `success` or `error`. */
type MakeBody = (context: FormatContext, prepare: Prepare) => unknown;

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

function formatContext(
  exchange: Exchange,
  status: number,
  fields: EnvelopeFields,
  prepare: Prepare,
): FormatContext {
  const { req, res, state, settings } = exchange;
  const now = Date.now();
  return Object.assign(new HiddenRequest(req), {
    status,
    command: commandName(req, state),
    clientRequestId: fields.echo,
    timestamp: Math.floor(now / 1000),
    procTimeMs: Math.max(0, now - state.startedAt),
    warnings: state.scope.warnings,
    debug: fields.debug ? prepare('debug data', settings.debug?.(req, res)) : undefined,
  });
}

/** The indentation that the caller asked for, within the app's limit. The command line gets tabs by default. */
function indentFor({ state, settings }: Exchange, fields: EnvelopeFields): number {
  const defaultIndent = state.cli ? 1 : 0;
  return Math.min(fields.indent ?? defaultIndent, settings.maxIndent);
}

function toJson(
  exchange: Exchange,
  status: number,
  fields: EnvelopeFields,
  makeBody: MakeBody,
): string | undefined {
  const { 'json replacer': replacer, 'json escape': escapesHtml } = settingsOf(exchange.req);
  const prepare: Prepare = (name, data) => (data === undefined ? data : prepareData(name, data, replacer));
  const body = makeBody(formatContext(exchange, status, fields, prepare), prepare);

  // The repeated request id, and what the replacer gave, may be tokens that stand for exact JSON text.
  const mayHoldTokens = fields.echo !== fields.requestId || Boolean(replacer);
  const json = serialise(body, indentFor(exchange, fields), mayHoldTokens);
  return escapesHtml ? json?.replace(/[<>&]/g, unicodeEscape) : json;
}

/** Runs the format, and writes its body as JSON or JSONP. It throws if the app's data, format or `debug` hook fails. */
export function render(exchange: Exchange, status: number, makeBody: MakeBody): Rendered {
  const { req, state, settings } = exchange;
  checkOrder(req.app, state.scope.log);
  const fields = fieldsOf(req, state);
  const { jsonp } = fields;
  if (jsonp !== undefined && !settings.jsonp) {
    addWarning(state, WARNINGS.jsonpIgnored, 'jsonp was ignored, since this API has JSONP turned off');
  }

  const json = toJson(exchange, status, fields, makeBody);
  const isScript = settings.jsonp && jsonp !== undefined && isCallbackName(jsonp);
  if (isScript) return { text: wrapInCallback(jsonp, json ?? 'null'), isScript };
  return { text: state.cli && json !== undefined ? `${json}\n` : json, isScript };
}
