import type { Express } from 'express';
import { openApi, type OpenApiDocument } from 'express-envelope/openapi';

export function describeApp(app: Express): OpenApiDocument {
  return openApi(app, {
    info: { title: 'Bookshelf', version: '1.0.0' },
    servers: [{ url: '/' }],
    // A route that does not use `auth` is open to everyone.
    security: [],
    // PUT /api/books/{id}/cover gets the id putBooksIdCover, which generated clients use as a name.
    defaults: ({ method, path }) => ({
      operationId:
        method.toLowerCase() +
        path.replace('/api', '').replace(/\W+(\w?)/g, (_all, first: string) => first.toUpperCase()),
    }),
  });
}
