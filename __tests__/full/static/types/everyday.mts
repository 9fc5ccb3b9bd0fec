import express from 'express';
import {
  ApiError,
  authenticate,
  defineErrors,
  errors,
  problemFormat,
  respond,
  type ErrorFactory,
  type Format,
} from 'express-envelope';

exactly<ApiError>()(new errors.NotFound('No cat'));
exactly<ApiError>()(errors.TooManyRequests({ headers: { 'Retry-After': 3 } }));
export const listed: ErrorFactory[] = Object.values(errors);
export const textOf = (error: unknown) => (error instanceof errors.Gone ? error.text : '');

const shop = defineErrors({ OutOfStock: { status: 409, text: 'Sold out' } });
exactly<number>()(shop.OutOfStock.code);
respond({ errors: [shop.OutOfStock, errors.Conflict] }, () => 1);
// @ts-expect-error -- the status is still needed
defineErrors({ OutOfStock: { text: 'Sold out' } });
// @ts-expect-error -- no such choice
problemFormat({ code: 'string' });

const auth = authenticate([
  { verify: async (token) => (token.length > 1 ? { name: 'ada' } : undefined) },
  { header: 'X-API-Key', verify: (key, req) => key === req.path && { robot: 1 } },
]);
express().get('/', auth, (_req, res) => exactly<{ name: string } | { robot: number }>()(auth.userOf(res)));
// @ts-expect-error -- each way needs its verify
authenticate([{ header: 'X-API-Key' }]);

export const format: Format = {
  success: ({ payload }) => payload,
  error: ({ text }, { req }) => ({ text, language: req?.acceptsLanguages('en', 'de') }),
};

// Under declaration, an error that a factory makes has a type that can be named.
export const missing = (id: string) => errors.NotFound(id);
