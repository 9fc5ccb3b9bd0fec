import type { Request } from 'express';
import { logAdvice } from '../errors/log';
import { routeName } from '../express/route-paths';
import { remembering } from '../support/remembering';

const givenFor = remembering((): Set<string> => new Set());

/** Tells the app's developer of a misuse or a doubt, once for each route and `kind`, which holds no text of the caller's. */
export function adviseOnce(req: Request, advice: string, kind = advice): void {
  const given = givenFor((req.route as object | undefined) ?? (req.app as object | undefined) ?? req);
  if (given.has(kind)) return;
  given.add(kind);
  logAdvice(`${routeName(req)} ${advice}`);
}
