import { dispatchCommand } from '../middlewares/dispatch-command';
import { mergeChecks, mergeEnvelope, type MergeEnvelopeOptions } from '../middlewares/merge-envelope';
import { sniffJson } from '../middlewares/sniff-json';
import { sniffChecks, type SniffJsonOptions } from '../request/sniff-options';
import { settingsFrom, writerChecks, type WriteEnvelopeOptions } from '../state/settings';
import { aBoolean, checkOptions, pickOptions, without, type Checks } from '../support/options';
import { compose, endingChecks, type EndingOptions, type EnvelopePreset } from './compose';

/** The options of the preset's parts, with `paranoia` defaulting to 0, and switches for the optional parts. */
export interface EnvelopeOptions
  extends SniffJsonOptions, MergeEnvelopeOptions, Omit<WriteEnvelopeOptions, 'conventions'>, EndingOptions {
  /** True adds `dispatchCommand`, so that the `command` field can name the route. Default: false. */
  dispatch?: boolean;
  /** False leaves out `mergeEnvelope`, so that the whole body is the payload. Default: true. */
  requestEnvelope?: boolean;
}

const checks: Checks<EnvelopeOptions> = {
  ...without(writerChecks, 'conventions'),
  ...sniffChecks,
  ...mergeChecks,
  ...endingChecks,
  dispatch: aBoolean,
  requestEnvelope: aBoolean,
};

/**
 * All the middlewares of a JSON API, to mount before and after a router.
 *
 * @example
 * const api = envelope();
 * app.use('/json', api.before, router, api.after);
 */
export function envelope(options: EnvelopeOptions = {}): EnvelopePreset {
  checkOptions('envelope', options, checks);
  if (options.requestEnvelope === false && options.required !== undefined) {
    throw new TypeError('envelope: required has no effect with requestEnvelope: false; drop one of them');
  }
  const readers = [
    sniffJson(pickOptions(options, sniffChecks)),
    ...(options.requestEnvelope === false ? [] : [mergeEnvelope(pickOptions(options, mergeChecks))]),
    ...(options.dispatch ? [dispatchCommand()] : []),
  ];
  return compose(settingsFrom(options), readers, options);
}
