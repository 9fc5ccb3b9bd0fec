import express, { type Router } from 'express';
import { errors, respond, validateRequest } from 'express-envelope';
import multer from 'multer';
import { z } from 'zod';
import type { Auth } from './accounts.js';
import type { Db } from './database.js';
import { bookInPath, ownBookInPath } from './providers.js';

const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');

// multer stops reading a larger file, and the client gets a 413. Without the charset, it would garble a name like Brontë.png.
const parseUpload = multer({ limits: { fileSize: 1024 * 1024 }, defParamCharset: 'utf8' }).single('cover');

/** The bytes are checked, since the caller chooses the file's name and type. */
async function isPng(file: File): Promise<boolean> {
  return PNG_SIGNATURE.equals(Buffer.from(await file.slice(0, PNG_SIGNATURE.length).arrayBuffer()));
}

const Upload = z.object({ cover: z.file().refine(isPng, 'must be a PNG file') });
const CoverRow = z.object({ cover: z.instanceof(Buffer).nullable() });

export function coverRoutes(db: Db, auth: Auth): Router {
  const upload = respond(
    {
      summary: 'Upload a cover',
      use: [ownBookInPath(db, auth), parseUpload, validateRequest({ body: Upload })],
      status: 204,
    },
    async (_req, res) => {
      const image = Buffer.from(await res.locals.body.cover.arrayBuffer());
      db.prepare('update books set cover = ? where id = ?').run(image, res.locals.book.id);
    },
  );

  const download = respond(
    { summary: 'Download a cover', use: [bookInPath(db)], returns: z.file().mime('image/png') },
    (_req, res) => {
      const { id } = res.locals.book;
      const { cover } = CoverRow.parse(db.prepare('select cover from books where id = ?').get(id));
      if (!cover) throw errors.NotFound(`No cover for book ${id}`);
      const file = new File([Uint8Array.from(cover)], `cover-${id}.png`, { type: 'image/png' });
      res.attachment(file.name);
      return file;
    },
  );

  const router = express.Router();
  router.route('/books/:id/cover').put(upload).get(download);
  return router;
}
