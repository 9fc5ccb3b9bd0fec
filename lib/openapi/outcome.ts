import type { JsonSchema } from '../core/formats/json-schema';

export const JSON_TYPE = 'application/json';

export interface OutcomeBody {
  /** The media type. */
  readonly type: string;
  readonly schema: JsonSchema;
}

/** One success or error that a route may respond with. Those with the same status become one Response Object. */
export interface Outcome {
  readonly status: number | '2XX' | 'default';
  readonly description: string;
  readonly body?: OutcomeBody;
  readonly example?: readonly [name: string, reference: JsonSchema];
}

/** The body that a format writes outside any request, or null if it throws, as one that needs `context.req` does. */
export function sampleBody(write: () => unknown): unknown {
  try {
    return write();
  } catch {
    return null;
  }
}
