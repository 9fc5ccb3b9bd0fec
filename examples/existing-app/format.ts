import type { Format, JsonSchema } from 'express-envelope';

export class AppError extends Error {
  constructor(
    readonly statusCode: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

const string = { type: 'string' };
const object = (properties: object, required: string[]): JsonSchema => ({
  type: 'object',
  properties,
  required,
});

export const format: Format = {
  success: ({ payload, resultText = 'OK', meta }) => ({
    success: true,
    message: resultText,
    data: payload ?? null,
    meta,
  }),
  error: ({ text, exposed, issues }) => ({
    success: false,
    message: text,
    code: exposed instanceof AppError ? exposed.code : undefined,
    errors:
      issues.length > 0 ? issues.map(({ path, message }) => ({ field: path.join('.'), message })) : undefined,
  }),
  // These describe the same two bodies, for OpenAPI.
  schemas: {
    success: (data, isCertain) =>
      object(
        {
          success: { const: true },
          message: string,
          data: isCertain ? data : { anyOf: [data, { type: 'null' }] },
          meta: { type: 'object' },
        },
        ['success', 'message', 'data'],
      ),
    error: object(
      {
        success: { const: false },
        message: string,
        code: string,
        errors: { type: 'array', items: object({ field: string, message: string }, ['field', 'message']) },
      },
      ['success', 'message'],
    ),
  },
};
