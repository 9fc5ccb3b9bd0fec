import express, { type Router } from 'express';
import { errors, requireUser, respond, validateRequest } from 'express-envelope';
import multer from 'multer';
import { z } from 'zod';
import type { Auth } from './accounts.js';
import { BookId, findOwnBook } from './books.js';
import type { Db } from './database.js';

const { BadRequest, Forbidden, NotFound } = errors;

const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');

// The client gets multer's refusal of a larger file as a 413.
const upload = multer({ limits: { fileSize: 1024 * 1024 } }).single('cover');

// Our middlewares never see the files, so these two say the rest for the API's document, in OpenAPI's own words.
const takesFile = {
  requestBody: {
    required: true,
    content: { 'multipart/form-data': { schema: z.object({ cover: z.file() }) } },
  },
};
const givesFile = { responses: { 200: { content: { 'image/png': { schema: z.file() } } } } };

export function coverRoutes(db: Db, auth: Auth): Router {
  const router = express.Router();

  router.put(
    '/books/:id/cover',
    requireUser(),
    upload,
    validateRequest({ params: BookId }),
    respond(
      { summary: 'Upload a cover', status: 204, errors: [Forbidden, NotFound], openapi: takesFile },
      (req, res) => {
        const { id } = findOwnBook(db, res.locals.params.id, auth.userOf(res));
        const image = req.file?.buffer;
        // The bytes are checked, since the caller chooses the file's name and type.
        if (!image?.subarray(0, 8).equals(PNG_SIGNATURE)) throw BadRequest('Send a PNG file as "cover"');
        db.prepare('update books set cover = ? where id = ?').run(image, id);
      },
    ),
  );

  router.get(
    '/books/:id/cover',
    validateRequest({ params: BookId }),
    respond(
      { summary: 'Download a cover', status: 200, errors: [NotFound], openapi: givesFile },
      (_req, res) => {
        const { id } = res.locals.params;
        const book = db.prepare('select cover from books where id = ?').get(id) as
          { cover: Buffer | null } | undefined;
        if (!book?.cover) throw NotFound(`No cover for book ${id}`);
        res.attachment(`cover-${id}.png`);
        return book.cover;
      },
    ),
  );

  return router;
}
