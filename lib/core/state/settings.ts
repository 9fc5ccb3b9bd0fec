import type { Request, Response } from 'express';
import type { Format, HttpStatusMode } from '../formats/format';
import { fossilFormat } from '../formats/fossil';
import * as is from '../support/checks';
import { pickOptions } from '../support/options';
import { isRecord } from '../support/values';

export interface WriteEnvelopeOptions {
  /** The wire format. Default: `fossilFormat()`. */
  format?: Format;
  /**
   * How the middlewares from here on read a request. Under `'rest'`, `indent`, `jsonp` and the like are ordinary query
   * parameters, a doubtful value is rejected and not guessed at, the response is always JSON, and a wrong method gets
   * another error than a wrong path. Default: `'fossil'`.
   */
  conventions?: 'fossil' | 'rest';
  /** Honour the `jsonp` parameter, which lets any site read these responses. Default: false. */
  jsonp?: boolean;
  /** Whether an error is sent with 200 or with its own status. Default: the format's. */
  httpStatus?: HttpStatusMode;
  /** The most spaces that `indent` can ask for. 0 turns indentation off. Default: 16. */
  maxIndent?: number;
  /** Put what handlers pass to `res.json` in the envelope too. Default: false. */
  wrapJson?: boolean;
  /**
   * Supplies debugging data, sent as the envelope's `g`, when a request sets `debugFossilG`. Return `undefined` for
   * those who may not see it.
   */
  debug?: (req: Request, res: Response) => unknown;
  /** Tell the client which part of a login failed, instead of `LoginFailed`. For testing. Default: false. */
  revealLoginDetail?: boolean;
}

/** The options of `writeEnvelope` or of a preset, with the defaults filled in. */
export type WriterSettings = WriteEnvelopeOptions &
  Required<Pick<WriteEnvelopeOptions, 'format' | 'jsonp' | 'maxIndent'>>;

export const DEFAULT_SETTINGS: WriterSettings = { format: fossilFormat(), jsonp: false, maxIndent: 16 };

/** Checks for the options that `restApi` takes. Fossil's conventions take these and more. */
export const restWriterChecks = {
  format: {
    expected: 'an object with success and error functions, such as fossilFormat() with its parentheses',
    test: (value: unknown) => isRecord(value) && is.func.test(value.success) && is.func.test(value.error),
  },
  httpStatus: is.oneOf('always-200', 'real'),
  wrapJson: is.boolean,
  revealLoginDetail: is.boolean,
};
export const fossilWriterChecks = {
  ...restWriterChecks,
  jsonp: is.boolean,
  maxIndent: is.integer(0, 255),
  debug: is.func,
};
export const writerChecks: is.Checks<WriteEnvelopeOptions> = {
  ...fossilWriterChecks,
  conventions: is.oneOf('fossil', 'rest'),
};

export function sendsRealStatus({ httpStatus, format }: WriterSettings): boolean {
  return (httpStatus ?? format.httpStatus) !== 'always-200';
}

export function settingsFrom(options: WriteEnvelopeOptions): WriterSettings {
  return { ...DEFAULT_SETTINGS, ...pickOptions(options, writerChecks) };
}

/** What goes around the payload of a success. */
export interface ReplyOptions {
  /** A remark on the success, sent as `resultText`. */
  resultText?: string;
  /** The version of this payload's shape. */
  payloadVersion?: number;
  /** Data for a format of your own, such as paging. The built-in formats do not send it. */
  meta?: object;
}

export const replyChecks: is.Checks<ReplyOptions> = {
  resultText: is.string,
  payloadVersion: is.number,
  meta: is.object,
};

/** Merges two sets of options, and the properties of their `meta`. Where both have a value, the later one wins. */
export function addUp(earlier?: ReplyOptions, later?: ReplyOptions): ReplyOptions | undefined {
  if (!earlier || !later) return earlier ?? later;
  return {
    resultText: later.resultText ?? earlier.resultText,
    payloadVersion: later.payloadVersion ?? earlier.payloadVersion,
    meta: earlier.meta && later.meta ? { ...earlier.meta, ...later.meta } : (later.meta ?? earlier.meta),
  };
}
