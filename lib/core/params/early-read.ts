// `coerceParams` and `validateParams` read the payload only below `mergeEnvelope`. Above it they take the whole envelope
// for the parameters, and miss those in the payload. This file tells the app's developer when that has happened.

import type { Request } from 'express';
import type { FieldIssue } from '../errors/issues';
import { logOnce } from '../log/hints';
import { mountedFor } from '../express/matching';
import { descriptionIn, type Mounted } from '../express/route-table';
import type { State } from '../state/state';
import { getOwn, isRecord } from '../support/values';

const ADVICE =
  'mergeEnvelope stands below coerceParams or validateParams, which then cannot read the payload; mount it above them';

function logWrongOrder(req: Request, state: State): void {
  // A mock request has no app.
  logOnce((req.app as object | undefined) ?? req, ADVICE, ADVICE, state.scope.log);
}

/** Whether a validator has looked for this name and not found it. */
type WasMissed = (name: string) => boolean;

/** The requests whose parameters were read while their body may still have been an envelope. */
const earlyReads = new WeakMap<State, WasMissed>();

export function noteEarlyRead(state: State, wasMissed: WasMissed): void {
  const wasMissedEarlier = earlyReads.get(state);
  earlyReads.set(state, (name) => wasMissedEarlier?.(name) === true || wasMissed(name));
}

/** Logs the wrong order if the payload that `mergeEnvelope` has found holds a parameter that a validator missed. */
export function logMissedPayload(req: Request, state: State): void {
  const wasMissed = earlyReads.get(state);
  const payload = state.scope.envelope?.payload;
  if (!wasMissed || !isRecord(payload)) return;
  if (Object.keys(payload).some(wasMissed)) logWrongOrder(req, state);
}

const isMergeEnvelope = ({ layer }: Mounted): boolean => descriptionIn(layer)?.name === 'mergeEnvelope';

/** A request that a validator rejects never gets to `mergeEnvelope`, so this looks for one on the request's path. */
export function logUnreachedMerge(issues: readonly FieldIssue[], req: Request, state: State): void {
  if (state.scope.merged || !earlyReads.has(state)) return;
  const payload = getOwn(req.body, 'payload');

  function mayBeInPayload({ rule, path }: FieldIssue): boolean {
    if (rule !== 'required') return false;
    const isBodyUnread = payload === undefined;
    return isBodyUnread || getOwn(payload, path[0] ?? '') !== undefined;
  }
  if (issues.some(mayBeInPayload) && mountedFor(req, isMergeEnvelope).length > 0) logWrongOrder(req, state);
}
