// Leans on `res.locals` starting as an object without a prototype, and on `app.locals` holding `settings`.

import type { Response } from 'express';

const copies = new WeakSet<object>();

/** `res.locals`, made this request's own first if the app has put an object there that others may share. */
export function ownLocals(res: Response): Record<string, unknown> {
  const locals = res.locals as Record<string, unknown> | undefined;
  if (locals && Object.getPrototypeOf(locals) === null && locals.settings === undefined) return locals;
  if (!locals || !copies.has(locals)) {
    res.locals = Object.assign(
      Object.create(locals ? (Object.getPrototypeOf(locals) as object) : null) as object,
      locals,
    );
    copies.add(res.locals);
  }
  return res.locals;
}
