import express, { type RequestHandler } from 'express';
import {
  authenticate,
  envelope,
  respond,
  restApi,
  validateParams,
  validateRequest,
  writeErrors,
  type ValidateParamsOptions,
  type ValidateRequestOptions,
} from 'express-envelope';
import { z } from 'zod';

declare const oldController: RequestHandler;
const query = z.object({ page: z.coerce.number() });
const paging = validateRequest({ query }, { replace: true, coerce: false });

express.Router().get('/', paging, oldController);
respond({ use: [paging] }, (_req, res) => res.locals.query.page.toFixed());
validateParams(query, { coerce: false });
// @ts-expect-error -- only false turns it off
validateParams(query, { coerce: true });

// Code that reads the option types still finds no `false` there.
declare const options: ValidateRequestOptions & ValidateParamsOptions;
validateRequest({ query }, options);
validateParams(query, { coerce: { page: options.coerce?.page ?? 'int' } });

authenticate([{ verify: (token) => token, onBadToken: 'guest' }]);
// @ts-expect-error -- 'guest' is the one value
authenticate({ verify: (token: string) => token, onBadToken: 'ignore' });

restApi({ logger: console });
envelope({ logger: (req) => (req.path === '/' ? console : undefined) });
// @ts-expect-error -- a logger also needs warn
writeErrors({ logger: { error: console.error } });
