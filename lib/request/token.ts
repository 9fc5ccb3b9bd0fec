import { parse } from 'cookie';
import type { Request } from 'express';
import type { State } from '../state/state';
import { fieldsOf } from './envelope-of';
import { isForm, mediaTypeOf } from './media-type';
import { isCrossOrigin } from './origin';

export function bearerToken(req: Request): string | undefined {
  return /^Bearer +(\S+)$/i.exec(req.headers.authorization ?? '')?.[1];
}

/** Whether another site could have had the browser send this, cookies included, without asking the server. */
function mayBeForged(req: Request, state: State): boolean {
  if (fieldsOf(req, state).jsonp !== undefined) return true;
  if (req.method !== 'POST' || state.scope.trustedOrigin || !isCrossOrigin(req)) return false;
  const { type } = mediaTypeOf(req);
  return type === '' || type === 'text/plain' || isForm(type);
}

/** The first token there is: in the query, the envelope, the Authorization header or the cookie. */
export function findToken(req: Request, state: State, cookie: string | undefined): string | undefined {
  const sent = fieldsOf(req, state).authToken || bearerToken(req);
  if (sent) return sent;
  if (!cookie || !req.headers.cookie || mayBeForged(req, state)) return undefined;
  return parse(req.headers.cookie)[cookie] || undefined;
}
