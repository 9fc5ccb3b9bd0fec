import type { NextFunction, Request, Response } from 'express';
import { noteRoute } from '../express/command-name';
import { sendReply } from '../response/reply';
import { runHandler } from '../response/run-handler';
import { stateOf } from '../state/state';
import { aFunction, checkValue } from '../support/options';

/* eslint-disable @typescript-eslint/no-explicit-any -- Express's own defaults */

/** Naming the path's parameters turns inference off, so what the validators give must then be named too. */
type UnnamedLocals<Params> = Request['params'] extends Params
  ? Record<string, any>
  : { params?: unknown; query?: unknown; body?: unknown; headers?: unknown; [name: string]: any };

/**
 * A final handler that replies with what `handler` returns, and forwards any throw or rejection.
 *
 * @example
 * router.get('/pages/:name', respond(async (req) => loadPage(req.params.name)));
 */
export function respond<
  Params = Request['params'],
  Locals extends Record<string, any> = UnnamedLocals<Params>,
>(
  handler: (req: Request<Params>, res: Response<any, Locals>) => unknown,
): (req: Request<Params>, res: Response<any, Locals>, next: NextFunction) => void {
  /* eslint-enable @typescript-eslint/no-explicit-any */
  checkValue('respond', 'its argument', handler, aFunction);

  return function respond(req, res, next): void {
    noteRoute(req as Request, stateOf(res));
    runHandler(
      res,
      next,
      () => handler(req, res),
      (payload) => sendReply(res, payload, undefined, next),
    );
  };
}
