import { type } from 'arktype';
import { respond, validateParams, validateRequest } from 'express-envelope';
import multer from 'multer';
import * as v from 'valibot';
import { z } from 'zod';

const upload = multer().any();
const body = z.object({ cover: z.file(), photos: z.array(z.instanceof(File)).optional() });

respond({ use: [upload, validateRequest({ body })] }, (_req, res) => {
  const cover: File = res.locals.body.cover;
  exactly<File[] | undefined>()(res.locals.body.photos);
  // @ts-expect-error it is a File, and not multer's own object
  void res.locals.body.cover.originalname;
  return cover.name;
});

respond({ use: [upload, validateParams(v.object({ cover: v.file() }))] }, (_req, res) => {
  exactly<File>()(res.locals.params.cover);
});

respond({ use: [upload, validateRequest({ body: type({ cover: 'File' }) })] }, (_req, res) => {
  exactly<File>()(res.locals.body.cover);
});
