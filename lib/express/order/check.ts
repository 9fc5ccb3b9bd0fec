// Leans on `req.app`, on a sub-app's `parent`, and on Node announcing each finished response on a diagnostics channel.

import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { logAdvice } from '../../errors/log';
import { described, type Description } from '../../state/description';
import type { WriterSettings } from '../../state/settings';
import { remembering } from '../../support/remembering';
import { peek } from '../../support/values';
import { misplacement, placeOf, settingsAbove } from './rules';
import { stepsOf, type Step } from './steps';

/** For each error writer, the settings of the `writeEnvelope` that is mounted with it. */
type SettingsByWriter = ReadonlyMap<unknown, WriterSettings | undefined>;

/** Most parts are right within their own route, and a large app has too many to hold each against all others. */
function isRightInItsRoute(part: Step, steps: readonly Step[]): boolean {
  if (!part.method || part.says.writesErrors) return false;
  const route = steps.filter((step) => step.within === part.within);
  return !misplacement(placeOf(part, route));
}

const inspect = remembering((app: object): SettingsByWriter => {
  const settings = new Map<unknown, WriterSettings | undefined>();
  try {
    const steps = stepsOf(app);
    const lines = new Map<unknown, string>();
    for (const part of steps.filter(({ says }) => says.name)) {
      if (isRightInItsRoute(part, steps)) continue;
      const place = placeOf(part, steps);
      const fault = misplacement(place);
      if (fault) lines.set(part.run, `${String(part.says.name)} ${fault}`);
      if (!part.says.writesErrors) continue;
      const own = settingsAbove(place);
      // A writer that is mounted in several places cannot tell which one it runs in.
      settings.set(part.run, !settings.has(part.run) || settings.get(part.run) === own ? own : undefined);
    }
    for (const line of lines.values()) logAdvice(line);
  } catch {
    // A table that cannot be read is no reason to fail a request.
  }
  checkOrder({ app: peek(app, 'parent') });
  return settings;
});

/** Logs each of our parts that stands in the wrong place in the request's app. An app is looked at once. */
export function checkOrder({ app }: { readonly app?: unknown }): SettingsByWriter | undefined {
  return typeof app === 'function' ? inspect(app) : undefined;
}

const FINISHED = 'http.server.response.finish';

function onFinished(message: unknown): void {
  if (checkOrder(peek(message, 'request') as object)) unsubscribe(FINISHED, onFinished);
}

/**
 * Describes a middleware whose place matters. In the wrong place it may never run, and cannot speak for itself. So
 * the app that next finishes a response is checked, whichever of our parts that request met.
 */
export function placed<Handler extends object>(
  name: string,
  handler: Handler,
  description: Description,
): Handler {
  unsubscribe(FINISHED, onFinished);
  subscribe(FINISHED, onFinished);
  return described(handler, { ...description, name });
}
