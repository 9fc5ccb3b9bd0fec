import type { NextFunction, Request, Response } from 'express';
import { applySettings } from '../response/apply-settings';
import { described } from '../state/description';
import { settingsFrom, writerChecks, type WriteEnvelopeOptions } from '../state/settings';
import type { Middleware } from '../support/middleware';
import { checkOptions } from '../support/options';

/**
 * Sets how `reply` and `writeErrors` write answers from here on.
 *
 * @example
 * app.use('/json', writeEnvelope({ jsonp: true }), router, writeErrors());
 */
export function writeEnvelope(options: WriteEnvelopeOptions = {}): Middleware {
  checkOptions('writeEnvelope', options, writerChecks);
  const settings = settingsFrom(options);

  function writeEnvelope(req: Request, res: Response, next: NextFunction): void {
    next(applySettings(req, res, settings));
  }
  return described(writeEnvelope, { name: 'writeEnvelope', settings });
}
