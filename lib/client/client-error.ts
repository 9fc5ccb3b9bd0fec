/** One thing that is wrong with one field. */
export interface ClientIssue {
  readonly path: readonly (string | number)[];
  readonly rule: string;
  /** The rule again, in formats that send no message. */
  readonly message: string;
  /** The part of the request that the path starts in, where the server says. */
  readonly in?: 'path' | 'query' | 'body' | 'header';
}

/** What a `ClientError` is made from. */
export type Facts = Pick<ClientError, 'code' | 'text'> &
  Partial<Pick<ClientError, 'temporary' | 'issues' | 'requestId' | 'status' | 'details' | 'retryAfter'>>;

/** A call that failed, whichever format said so. */
export class ClientError extends Error {
  override readonly name = 'ClientError';
  /**
   * The result code in Fossil's format and in RFC 9457, the `code` in SetOps', the `type` in NethServer's.
   * The client's own are `'NetworkError'`, `'BadResponse'`, `'EventFailed'` and `'StreamCutOff'`.
   */
  declare readonly code: number | string;
  declare readonly text: string;
  /** Whether the server says that the same call may succeed later. */
  readonly temporary: boolean;
  readonly issues: readonly ClientIssue[];
  /** The `requestId` that the envelope repeats, else the server's own id for the request. */
  readonly requestId: unknown;
  /** The HTTP status, if there was a response. */
  declare readonly status: number | undefined;
  declare readonly details: unknown;
  /** How long `Retry-After` asks to wait, in milliseconds. */
  declare readonly retryAfter: number | undefined;

  constructor(facts: Facts, options?: { cause?: unknown }) {
    super(facts.text, options);
    Object.assign(this, facts);
    this.temporary = facts.temporary === true;
    this.issues = facts.issues ?? [];
    this.requestId = facts.requestId;
  }
}
