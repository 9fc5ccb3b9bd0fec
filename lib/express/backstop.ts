// Leans on `app.parent`, and on a router taking new layers while it runs.

import type { Application } from 'express';
import type { ErrorMiddleware } from '../support/middleware';
import { peek } from '../support/values';

const HAS_BACKSTOP = Symbol.for('express-envelope.backstop');

/**
 * Puts `backstop` behind everything else in the app, once. It acts only on requests that `raise` marked.
 * A request passes each layer once, so there are two: one to answer, and one for a handler that rejects late.
 */
export function addBackstop(app: Application, backstop: ErrorMiddleware): void {
  const parent = peek(app, 'parent') as Application | undefined;
  if (parent) {
    addBackstop(parent, backstop);
  } else if (!peek(app, HAS_BACKSTOP)) {
    Object.defineProperty(app, HAS_BACKSTOP, { value: true });
    app.use(backstop, backstop);
  }
}
