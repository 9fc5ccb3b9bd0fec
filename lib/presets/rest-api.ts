import { problemFormat } from '../formats/problem';
import { sniffJson } from '../middlewares/sniff-json';
import { sniffChecks, type SniffJsonOptions } from '../request/sniff-options';
import { settingsFrom, writerChecks, type WriteEnvelopeOptions } from '../state/settings';
import { checkOptions, pickOptions, without, type Checks } from '../support/options';
import { compose, endingChecks, type EndingOptions, type EnvelopePreset } from './compose';

/** The options of `envelope` that mean something without a request envelope. */
export interface RestApiOptions
  extends
    SniffJsonOptions,
    Omit<WriteEnvelopeOptions, 'conventions' | 'jsonp' | 'maxIndent' | 'debug'>,
    EndingOptions {}

const checks: Checks<RestApiOptions> = {
  ...without(writerChecks, 'conventions', 'jsonp', 'maxIndent', 'debug'),
  ...sniffChecks,
  ...endingChecks,
};

/**
 * All the middlewares of a REST API, to mount before and after a router: plain JSON bodies, real statuses, and
 * errors as RFC 9457 has them.
 *
 * @example
 * const api = restApi();
 * app.use('/api', api.before, router, api.after);
 */
export function restApi(options: RestApiOptions = {}): EnvelopePreset {
  checkOptions('restApi', options, checks);
  const {
    format = problemFormat(),
    httpStatus = 'real',
    knownErrors = ['validators', 'tokens', 'databases'],
  } = options;
  const settings = settingsFrom({ ...options, format, httpStatus, conventions: 'rest' });
  return compose(settings, [sniffJson(pickOptions(options, sniffChecks))], { ...options, knownErrors });
}
