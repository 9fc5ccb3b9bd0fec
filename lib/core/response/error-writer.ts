// The steps of `writeErrors`, in order: find the error and the settings, classify it, report it, and write it.

import { randomUUID } from 'node:crypto';
import type { NextFunction, Request, Response } from 'express';
import { errors, type ApiError } from '../errors/catalogue';
import { settingsAbove } from '../express/settings-above';
import { badCallback } from '../formats/jsonp';
import { safeCopy } from '../log/safe-copy';
import { fieldsOf } from '../request/envelope-of';
import { secretsOf } from '../request/token';
import type { ErrorMiddleware } from '../state/middleware';
import { DEFAULT_SETTINGS, type WriteEnvelopeOptions, type WriterSettings } from '../state/settings';
import { canSendError, isAnswered, stateOf, unconcealed, useSettings, type State } from '../state/state';
import { classifyError, type Classified } from './classify';
import { isClientAbort } from './client-abort';
import type { Exchange } from './exchange';
import { givenRequestId } from './headers';
import { isExposed, mappedError, type ErrorHooks } from './hooks';
import { logError, report } from './report';
import { writeFailure, writeLastResort } from './write-failure';

/** The error to respond to. A bad command line or a timeout comes before whatever went wrong because of it. */
function errorToWrite(received: unknown, state: State): unknown {
  return state.cli?.fault ?? state.ending.timeout ?? unconcealed(received, state);
}

/** The writer's own options, over the settings of the `writeEnvelope` or the preset above it. */
function settingsFor(req: Request, state: State, own: WriteEnvelopeOptions): WriterSettings {
  const inherited = state.scope.writer ?? settingsAbove(req, own) ?? DEFAULT_SETTINGS;
  return { ...inherited, ...own };
}

function classify(thrown: unknown, hooks: ErrorHooks, res: Response): Classified {
  const policy = {
    knownErrors: hooks.knownErrors,
    exposes: (error: unknown) => isExposed(error, hooks.expose),
  };
  return classifyError(mappedError(thrown, hooks), policy, res.statusCode);
}

/** A page that asked for JSONP under a name that cannot be used has to hear of that first. */
function jsonpError({ req, state, settings }: Exchange): ApiError | undefined {
  return settings.jsonp ? badCallback(fieldsOf(req, state).jsonp) : undefined;
}

/** Reports an error, and writes it if there is still time. Whatever fails on the way, the request gets one response. */
function reportAndWrite(exchange: Exchange, thrown: unknown, hooks: ErrorHooks): void {
  const { req, res, state } = exchange;
  const requestId = givenRequestId(req) ?? randomUUID();
  try {
    const verdict = classify(thrown, hooks, res);
    report(exchange, hooks, { thrown, verdict, requestId });
    if (canSendError(state)) writeFailure(exchange, jsonpError(exchange) ?? verdict.error, requestId);
  } catch (cause) {
    const hookError = new Error('A hook or the format failed on that error', { cause });
    for (const error of [thrown, hookError]) logError(req, state, error, errors.Unknown.code, requestId);
    if (canSendError(state)) writeLastResort(exchange, requestId);
  }
}

function handleError(exchange: Exchange, thrown: unknown, hooks: ErrorHooks, next: NextFunction): void {
  const { req, res, state } = exchange;
  if (isClientAbort(thrown, res)) {
    res.destroy();
    return;
  }
  if (state.cli) state.cli.outcome = 'failed';
  state.ending.reported = true;

  const isHalfSent = !canSendError(state) && !isAnswered(res);
  reportAndWrite(exchange, thrown, hooks);
  // Express then closes the connection, which tells the client that the body is incomplete. It also logs what it gets.
  if (isHalfSent) next(safeCopy(thrown, secretsOf(req, state)));
}

/** Makes the middleware of `writeErrors`. The settings that are not its `own` come from the request. */
export function errorWriter(own: WriteEnvelopeOptions, hooks: ErrorHooks): ErrorMiddleware {
  return function writeErrors(received: unknown, req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    const isAfterTimeoutResponse = state.ending.timeout !== undefined && res.headersSent;
    if (isAfterTimeoutResponse) return;

    state.scope.mount ??= req.baseUrl;
    const settings = settingsFor(req, state, own);
    if (own.conventions) useSettings(state, settings);
    handleError({ req, res, state, settings }, errorToWrite(received, state), hooks, next);
  };
}
