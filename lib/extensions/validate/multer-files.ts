// Reads the files that multer has left in `req.file` and `req.files`, and changes neither.

import { openAsBlob } from 'node:fs';
import type { Request } from 'express';
import { isRecord, safeGet, shorten } from '../../core/support/values';

/** Its storage engine adds the `buffer` or the `path`, or properties of its own. */
export interface MulterFile {
  readonly fieldname: string;
  readonly originalname: string;
  readonly mimetype: string;
  readonly buffer?: unknown;
  readonly path?: unknown;
}

function isMulterFile(value: unknown): value is MulterFile {
  return isRecord(value) && typeof value.fieldname === 'string' && typeof value.originalname === 'string';
}

/** `single` leaves one file, `array` and `any` a list, and `fields` an object of lists. */
export function multerFilesOf(req: Request): MulterFile[] {
  const several: unknown[] = Object.values(safeGet(req, 'files') ?? {}).flat();
  return [...new Set([safeGet(req, 'file'), ...several])].filter(isMulterFile);
}

function notAtHand({ fieldname }: MulterFile, cause?: unknown): Error {
  const problem = `The schema names the file ${JSON.stringify(shorten(fieldname, 80))}, which is neither in memory nor on disk`;
  const fix = "use multer's memoryStorage or diskStorage, or leave the file out of the schema";
  return new Error(`${problem}; ${fix}`, { cause });
}

async function contentOf(file: MulterFile): Promise<Blob | Uint8Array> {
  if (file.buffer instanceof Uint8Array) return file.buffer;
  if (typeof file.path !== 'string') throw notAtHand(file);
  try {
    return await openAsBlob(file.path);
  } catch (error) {
    // Some storage engines put a URL in `path`.
    throw notAtHand(file, error);
  }
}

/** A file on disk is read only when the `File` is. */
export async function toFile(file: MulterFile): Promise<File> {
  const content = (await contentOf(file)) as Blob;
  return new File([content], file.originalname, { type: file.mimetype });
}
