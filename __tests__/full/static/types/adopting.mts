import express, { type NextFunction, type Request, type RequestHandler, type Response } from 'express';
import {
  annotate,
  errors,
  reply,
  respond,
  validateRequest,
  type Format,
  type Success,
} from 'express-envelope';
import { z } from 'zod';

declare const plain: RequestHandler;
declare const typed: RequestHandler<
  { id: string },
  { name: string },
  { name: string },
  { page: number },
  { user: string }
>;
declare function controller(req: Request, res: Response, next: NextFunction): Promise<void>;

const router = express.Router();
router.get(
  '/',
  respond(plain),
  respond(controller),
  respond({ summary: 'Old' }, plain),
  respond({ status: 201 }, controller),
);
router.get('/:id', respond(typed));
router.get('/:id', respond({ summary: 'Typed' }, typed));
router.get('/:id', validateRequest({ params: z.object({ id: z.int() }) }), respond(plain));

interface Paging {
  total: number;
}
declare const paging: Paging;

router.get(
  '/',
  respond({ returns: z.object({ name: z.string() }) }, async (req, res, next) => {
    if (req.query.skip) return next(errors.Denied());
    annotate(res, { resultText: 'Found', meta: paging });
    // @ts-expect-error meta is an object
    annotate(res, { meta: 1 });
    // @ts-expect-error there is no such option
    annotate(res, { message: 'Found' });
    reply(res, 1, { meta: { next: null } });
    return { name: 'Ada' };
  }),
);
// @ts-expect-error a handler that forgets its result is still caught
respond({ returns: z.string() }, (_req, _res, _next) => undefined);

export const format: Format = {
  success({ payload, meta }) {
    exactly<unknown>()(meta?.total);
    return { ...meta, payload };
  },
  error({ exposed }) {
    exactly<unknown>()(exposed);
    return { message: exposed instanceof RangeError ? exposed.message : undefined };
  },
};

// What a format written for 1.1.0 hands to another.
export const older: Success = { payload: 1, resultText: undefined, payloadVersion: undefined };
