// The `verify` option of `sniffJson`.

import { parse } from 'node:querystring';
import type { Request, Response } from 'express';
import { isApiError } from '../errors/base-error';
import { errors } from '../errors/catalogue';
import { markSuspect } from '../errors/status';
import { checkParsed } from '../json/parse';
import { hasOwnStatus } from '../library-errors/outbound';
import type { SniffedBody } from '../state/input';
import { safeGet } from '../support/values';
import { decodeText } from './decode';
import { mayBeJson, mediaTypeOf, type MediaType } from './headers';
import { interpret, startsLikeJson } from './interpret-body';

type Verify = (req: Request, res: Response, bytes: Buffer, encoding: string) => unknown;

/** How many bytes are looked at to tell whether a body was meant as JSON. */
const JSON_PREFIX = 64;

function failedVerification(cause?: unknown): Error {
  const error = errors.InvalidRequest('The body failed verification of its signature or content', {
    status: 403,
    cause,
  });
  // A plain Error is a rejection. JavaScript's own errors may come from a missing header, or from a bug in the hook.
  const mayBeBug = /^(?:Type|Reference|Range|Syntax)Error$/.test(String(safeGet(cause, 'name')));
  return mayBeBug ? markSuspect(error) : error;
}

/** Resolves if `verify` accepts the body's bytes. Without the bytes it rejects, so a signature is never skipped. */
export async function verifyBody(verify: Verify, req: Request, res: Response, body: unknown): Promise<void> {
  const bytes = Buffer.isBuffer(body) ? body : safeGet(req, 'rawBody');
  if (!Buffer.isBuffer(bytes)) {
    throw new Error(
      'sniffJson: verify needs the raw bytes, which an earlier parser discarded; mount sniffJson first',
    );
  }
  let verdict: unknown;
  try {
    verdict = await verify(req, res, bytes, mediaTypeOf(req).charset ?? 'utf-8');
  } catch (thrown) {
    throw isApiError(thrown) || hasOwnStatus(thrown) ? thrown : failedVerification(thrown);
  }
  if (verdict === false) throw failedVerification();
}

function parseForm(bytes: Buffer, { charset }: MediaType, maxDepth: number): object {
  const fields = parse(decodeText(bytes, charset), '&', '=', { maxKeys: 0 });
  checkParsed(fields, maxDepth);
  return { ...fields };
}

/**
 * Sets `req.body` for a body that was read to be verified, and so need not be JSON. No later parser can read it, so a
 * form becomes its fields, and anything else stays bytes. It returns undefined for those two.
 */
export function interpretVerified(
  body: unknown,
  req: Request,
  media: MediaType,
  maxDepth: number,
): SniffedBody | undefined {
  if (!Buffer.isBuffer(body) || mayBeJson(media.type)) return interpret(body, req, media, maxDepth);
  try {
    return interpret(body, req, media, maxDepth);
  } catch (error) {
    if (startsLikeJson(body.toString('utf8', 0, JSON_PREFIX))) throw error;
  }
  req.body = media.type === 'application/x-www-form-urlencoded' ? parseForm(body, media, maxDepth) : body;
  return undefined;
}
