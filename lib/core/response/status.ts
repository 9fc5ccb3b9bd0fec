import type { Response } from 'express';

/** Whether the app has set a status. Node's HTTP/1 keeps its default on the prototype, so there even a 200 shows. */
export function hasChosenStatus(res: Response): boolean {
  if (res.statusCode !== 200) return true;
  return Object.hasOwn(res, 'statusCode') && 'statusCode' in Object.getPrototypeOf(res);
}

/** Returns a test for whether a status has been set from now on, even if it is the one that `res` has already. */
export function watchStatus(res: Response): () => boolean {
  if (!hasChosenStatus(res)) return () => hasChosenStatus(res);
  let status = res.statusCode;
  // HTTP/2 keeps the status behind a setter of its own, which must stay in use.
  if (!Object.hasOwn(res, 'statusCode')) return () => res.statusCode !== status;

  let wasSet = false;
  Object.defineProperty(res, 'statusCode', {
    configurable: true,
    enumerable: true,
    get: () => status,
    set(value: number) {
      status = value;
      wasSet = true;
    },
  });
  return () => wasSet;
}
