import type { IncomingMessage, ServerResponse } from 'node:http';
import type { NextFunction } from 'express';

// These two are method types, so that they take Node's own request and response in public and Express's inside.
// With Node's types they leave the inference of a route's `req.params` and `res.locals` to its other handlers.
interface Signatures {
  middleware(req: IncomingMessage, res: ServerResponse, next: NextFunction): void;
  errorMiddleware(error: unknown, req: IncomingMessage, res: ServerResponse, next: NextFunction): void;
}

export type Middleware = Signatures['middleware'];
export type ErrorMiddleware = Signatures['errorMiddleware'];
