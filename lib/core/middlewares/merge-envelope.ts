import type { NextFunction, Request, Response } from 'express';
import { chain } from '../express/next';
import { badCallback } from '../formats/jsonp';
import { mergeBody } from '../request/merge';
import { withDescription } from '../state/description';
import { stateOf } from '../state/state';
import type { Middleware } from '../support/middleware';
import { aBoolean, checkOptions, type Checks } from '../support/options';
import { sniffJson } from './sniff-json';

export interface MergeEnvelopeOptions {
  /** Whether POST, PUT and PATCH must bring an envelope. False lets forms and uploads through. Default: true. */
  required?: boolean;
}

export const mergeChecks: Checks<MergeEnvelopeOptions> = { required: aBoolean };

/**
 * Reads the request envelope from the body and merges it with the query, for `envelopeOf(req)`.
 * Where no `sniffJson` has run, it runs one with the defaults.
 *
 * @example
 * app.use('/json', mergeEnvelope({ required: false }), router);
 */
export function mergeEnvelope(options: MergeEnvelopeOptions = {}): Middleware {
  checkOptions('mergeEnvelope', options, mergeChecks);
  const { required = true } = options;

  function mergeSniffed(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    state.scope.mount ??= req.baseUrl;
    try {
      mergeBody(req, state, required);
    } catch (error) {
      return next(error);
    } finally {
      state.scope.merged = true;
    }
    next(state.scope.writer?.jsonp ? badCallback(state.scope.fields?.jsonp) : undefined);
  }
  const sniffAndMerge = chain(sniffJson(), mergeSniffed);

  function mergeEnvelope(req: Request, res: Response, next: NextFunction): void {
    (stateOf(res).scope.sniffed ? mergeSniffed : sniffAndMerge)(req, res, next);
  }
  return withDescription(mergeEnvelope, { name: 'mergeEnvelope', requestEnvelope: { required } });
}
