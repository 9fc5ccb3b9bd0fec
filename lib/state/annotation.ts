import { aNumber, anObject, aString, type Checks } from '../support/options';

/** What goes around the payload of a success. */
export interface ReplyOptions {
  /** A remark on the success, sent as `resultText`. */
  resultText?: string;
  /** The version of this payload's shape. */
  payloadVersion?: number;
  /** Data for a format of your own, such as paging. The built-in formats do not send it. */
  meta?: object;
}

export const replyChecks: Checks<ReplyOptions> = {
  resultText: aString,
  payloadVersion: aNumber,
  meta: anObject,
};

/** The later options over the earlier ones. The members of `meta` add up too. */
export function addUp(
  earlier: ReplyOptions | undefined,
  later: ReplyOptions | undefined,
): ReplyOptions | undefined {
  if (!earlier || !later) return earlier ?? later;
  return {
    resultText: later.resultText ?? earlier.resultText,
    payloadVersion: later.payloadVersion ?? earlier.payloadVersion,
    meta: earlier.meta && later.meta ? { ...earlier.meta, ...later.meta } : (later.meta ?? earlier.meta),
  };
}
