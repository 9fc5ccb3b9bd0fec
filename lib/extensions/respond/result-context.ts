import type { Request, Response } from 'express';
import { settingsOf } from '../../core/express/request-objects';
import { logForRoute } from '../../core/express/route-paths';
import { blankContext, type Success } from '../../core/formats/format';
import { DEFAULT_SETTINGS } from '../../core/state/settings';
import { stateOf } from '../../core/state/state';
import type { ResultContext } from './returns';

/** The body that the format in force makes of a payload. If it cannot without more, that is the payload itself. */
function previewBody(payload: unknown, req: Request, res: Response): unknown {
  const { scope, ending } = stateOf(res);
  const { format } = scope.writer ?? DEFAULT_SETTINGS;
  const success = {
    resultText: undefined,
    payloadVersion: undefined,
    ...ending.annotation,
    payload,
  } as Success;
  const context = Object.defineProperty(blankContext(res.statusCode), 'req', { value: req });
  try {
    return format.success(success, context);
  } catch {
    return payload;
  }
}

/** What the check of a result needs to know of this request. */
export function resultContextOf(req: Request, res: Response): ResultContext {
  return {
    replacer: settingsOf(req)['json replacer'],
    bodyFor: (payload) => previewBody(payload, req, res),
    onUnnamed: (advice) => logForRoute(req, advice, 'unnamed'),
  };
}
