import { logForRoute } from '../express/route-paths';
import type { Success } from '../formats/format';
import { ReplacedPayload } from '../json/serialise';
import type { ReplyOptions } from '../state/settings';
import { getOwn } from '../support/values';
import type { Exchange } from './exchange';
import { render } from './render';
import { send } from './send';

const META_DROPPED =
  'gave meta, which its format does not send; put that in the payload or a header, or write a format';

/** Calls `onRead` when a format, or the JSON of what it returns, looks at `meta`. */
function watchMeta(success: Success, onRead: () => void): void {
  let { meta } = success;
  Object.defineProperty(success, 'meta', {
    get() {
      onRead();
      return meta;
    },
    set: (value: Success['meta']) => (meta = value),
  });
}

/** The client unwraps whatever looks like Fossil's envelope, unless a header tells it that this is only a payload. */
function looksLikeEnvelope(payload: unknown): boolean {
  const value = payload instanceof ReplacedPayload ? payload.value : payload;
  return getOwn(value, 'procTimeMs') !== undefined;
}

/** Sends a payload in the format. It throws before anything is sent if the payload, the format or the `debug` hook fails. */
export function writeSuccess(exchange: Exchange, payload: unknown, options: ReplyOptions | undefined): void {
  const { req, res, settings } = exchange;
  let hasUnreadMeta = options?.meta !== undefined;
  const rendered = render(exchange, res.statusCode, (context, prepare) => {
    const success = {
      payload: prepare('payload', payload),
      resultText: options?.resultText,
      payloadVersion: options?.payloadVersion,
      meta: prepare('meta', options?.meta) as Success['meta'],
    };
    if (hasUnreadMeta) watchMeta(success, () => (hasUnreadMeta = false));
    return settings.format.success(success, context);
  });

  if (hasUnreadMeta) logForRoute(req, META_DROPPED);
  if (!settings.format.enveloped && looksLikeEnvelope(payload)) res.setHeader('X-Envelope-Bare', '1');
  send(exchange, rendered, 'success');
}
