import { problemFormat } from '../core/formats/problem';
import { dispatchCommand } from '../core/middlewares/dispatch-command';
import { mergeChecks, mergeEnvelope, type MergeEnvelopeOptions } from '../core/middlewares/merge-envelope';
import { sniffChecks, sniffJson, type SniffJsonOptions } from '../core/middlewares/sniff-json';
import {
  fossilWriterChecks,
  restWriterChecks,
  settingsFrom,
  type WriteEnvelopeOptions,
} from '../core/state/settings';
import * as is from '../core/support/checks';
import { checkOptions, pickOptions } from '../core/support/options';
import { assemble, endingChecks, type EndingOptions, type EnvelopePreset } from './assemble';

/** The options of the preset's middlewares, with `paranoia` defaulting to 0, and switches for the optional ones. */
export interface EnvelopeOptions
  extends SniffJsonOptions, MergeEnvelopeOptions, Omit<WriteEnvelopeOptions, 'conventions'>, EndingOptions {
  /** True adds `dispatchCommand`, so that the `command` field can name the route. Default: false. */
  dispatch?: boolean;
  /** False leaves out `mergeEnvelope`, so that the whole body is the payload. Default: true. */
  requestEnvelope?: boolean;
}

const envelopeChecks: is.Checks<EnvelopeOptions> = {
  ...fossilWriterChecks,
  ...sniffChecks,
  ...mergeChecks,
  ...endingChecks,
  dispatch: is.boolean,
  requestEnvelope: is.boolean,
};

/**
 * All the middlewares of a JSON API, to mount before and after a router.
 *
 * @example
 * const api = envelope();
 * app.use('/json', api.before, router, api.after);
 */
export function envelope(options: EnvelopeOptions = {}): EnvelopePreset {
  checkOptions('envelope', options, envelopeChecks);
  if (options.requestEnvelope === false && options.required !== undefined) {
    throw new TypeError('envelope: required has no effect with requestEnvelope: false; drop one of them');
  }
  const readers = [sniffJson(pickOptions(options, sniffChecks))];
  if (options.requestEnvelope !== false) readers.push(mergeEnvelope(pickOptions(options, mergeChecks)));
  if (options.dispatch) readers.push(dispatchCommand());
  return assemble(settingsFrom(options), readers, options);
}

/** The options of `envelope` that mean something without a request envelope. */
export interface RestApiOptions
  extends
    SniffJsonOptions,
    Omit<WriteEnvelopeOptions, 'conventions' | 'jsonp' | 'maxIndent' | 'debug'>,
    EndingOptions {}

const restChecks: is.Checks<RestApiOptions> = { ...restWriterChecks, ...sniffChecks, ...endingChecks };

/**
 * All the middlewares of a REST API, to mount before and after a router: plain JSON bodies, real statuses, and
 * errors as RFC 9457 has them.
 *
 * @example
 * const api = restApi();
 * app.use('/api', api.before, router, api.after);
 */
export function restApi(options: RestApiOptions = {}): EnvelopePreset {
  checkOptions('restApi', options, restChecks);
  const { format = problemFormat(), httpStatus = 'real' } = options;
  const knownErrors = options.knownErrors ?? ['validators', 'tokens', 'databases'];
  const settings = settingsFrom({ ...options, format, httpStatus, conventions: 'rest' });
  return assemble(settings, [sniffJson(pickOptions(options, sniffChecks))], { ...options, knownErrors });
}
