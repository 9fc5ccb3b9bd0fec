import type { IncomingMessage } from 'node:http';
import { parse } from 'content-type';

export interface MediaType {
  /** Lower case, without parameters. Empty when the request declares none. */
  readonly type: string;
  readonly charset: string | undefined;
}

const PLAIN_JSON: MediaType = { type: 'application/json', charset: undefined };

export function mediaTypeOf(req: IncomingMessage): MediaType {
  const header = req.headers['content-type'] ?? '';
  if (header === PLAIN_JSON.type) return PLAIN_JSON;
  const { type, parameters } = parse(header);
  return { type, charset: parameters.charset?.trim().toLowerCase() || undefined };
}

export function isJson(type: string): boolean {
  return type === 'application/json' || /^[^/]+\/[^/]+\+json$/.test(type);
}

export function mayBeJson(type: string): boolean {
  return isJson(type) || /^(?:application\/javascript|text\/(?:plain|javascript))$/.test(type);
}

export function isForm(type: string): boolean {
  return type === 'application/x-www-form-urlencoded' || type === 'multipart/form-data';
}

/** Whether the headers announce at least one byte of body. */
export function announcesBody({ headers }: IncomingMessage): boolean {
  return Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined;
}
