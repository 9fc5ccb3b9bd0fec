import type { Request, Response } from 'express';
import type { WriterSettings } from '../state/settings';
import type { State } from '../state/state';

/** A request with the response that is about to be written for it. */
export interface Exchange {
  readonly req: Request;
  readonly res: Response;
  readonly state: State;
  readonly settings: WriterSettings;
}
