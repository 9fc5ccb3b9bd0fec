import type { Express } from 'express';
import { openApi, type OpenApiDocument } from 'express-envelope/openapi';

const file = { type: 'string', format: 'binary' };
const upload = { type: 'object', properties: { cover: file }, required: ['cover'] };

export function describeApp(app: Express): OpenApiDocument {
  return openApi(app, {
    info: { title: 'Bookshelf', version: '1.0.0' },
    paths: {
      '/api/books/{id}/cover': {
        put: { requestBody: { required: true, content: { 'multipart/form-data': { schema: upload } } } },
        get: { responses: { 200: { content: { 'image/png': { schema: file } } } } },
      },
    },
  });
}
