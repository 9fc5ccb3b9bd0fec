import type { Request, Response } from 'express';
import { isApiError } from '../errors/api-error';
import { errors } from '../errors/catalogue';
import { judge } from '../errors/foreign/judge';
import { markSuspect } from '../errors/log';
import { peek } from '../support/values';
import { mediaTypeOf } from './media-type';
import type { SniffJsonOptions } from './sniff-options';

/** Resolves if `verify` accepts the body's bytes. Without the bytes it rejects, so a signature is never skipped. */
export async function verifyBody(
  verify: NonNullable<SniffJsonOptions['verify']>,
  req: Request,
  res: Response,
  body: unknown,
): Promise<void> {
  const bytes = Buffer.isBuffer(body) ? body : peek(req, 'rawBody');
  if (!Buffer.isBuffer(bytes)) {
    throw new Error(
      'sniffJson: verify needs the raw bytes, which an earlier parser discarded; mount sniffJson first',
    );
  }
  let cause: unknown;
  try {
    if ((await verify(req, res, bytes, mediaTypeOf(req).charset ?? 'utf-8')) !== false) return;
  } catch (thrown) {
    if (isApiError(thrown) || judge(thrown).error.code !== errors.Unknown.code) throw thrown;
    cause = thrown;
  }
  const refusal = errors.InvalidRequest('The body failed verification of its signature or content', {
    status: 403,
    cause,
  });
  // A plain Error is a refusal. JavaScript's own errors may come from a missing header, or from a bug in the hook.
  throw /^(?:Type|Reference|Range|Syntax)Error$/.test(String(peek(cause, 'name')))
    ? markSuspect(refusal)
    : refusal;
}
