// `coerceParams` and `validateParams` read the payload only below `mergeEnvelope`. Above it they take the whole envelope
// for the parameters, and miss those in the payload. This file tells the app's developer when that has happened.

import type { Request } from 'express';
import type { FieldIssue } from '../errors/issues';
import { logOnce } from '../log/log';
import { mountedFor } from '../express/matching';
import { descriptionIn, type Mounted } from '../express/route-table';
import type { State } from '../state/state';
import { getOwn, isRecord } from '../support/values';

const ADVICE =
  'mergeEnvelope stands below coerceParams or validateParams, which then cannot read the payload; mount it above them';

function logWrongOrder(req: Request): void {
  // A mock request has no app.
  logOnce((req.app as object | undefined) ?? req, ADVICE, ADVICE);
}

/** For each request whose body may be an envelope, whether a name is one that a validator has looked for in vain. */
const earlyReads = new WeakMap<State, (name: string) => boolean>();

export function noteEarlyRead(state: State, wasWanted: (name: string) => boolean): void {
  const earlier = earlyReads.get(state);
  earlyReads.set(state, earlier ? (name) => earlier(name) || wasWanted(name) : wasWanted);
}

/** Logs the wrong order if the payload that `mergeEnvelope` has found holds a parameter that a validator missed. */
export function logMissedPayload(req: Request, state: State): void {
  const wasWanted = earlyReads.get(state);
  const payload = state.scope.envelope?.payload;
  if (wasWanted && isRecord(payload) && Object.keys(payload).some(wasWanted)) logWrongOrder(req);
}

const isMergeEnvelope = ({ layer }: Mounted): boolean => descriptionIn(layer)?.name === 'mergeEnvelope';

/** A request that a validator rejects never gets to `mergeEnvelope`, so this looks for one on the request's path. */
export function logUnreachedMerge(issues: readonly FieldIssue[], req: Request, state: State): void {
  if (state.scope.merged || !earlyReads.has(state)) return;
  const payload = getOwn(req.body, 'payload');
  const mayBeInPayload = ({ rule, path: [name = ''] }: FieldIssue): boolean =>
    rule === 'required' && (payload === undefined || getOwn(payload, name) !== undefined);
  if (issues.some(mayBeInPayload) && mountedFor(req, isMergeEnvelope).length > 0) logWrongOrder(req);
}
