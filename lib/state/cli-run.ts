import type { ApiError } from '../errors/api-error';

/** What `runCli` and the middlewares tell each other about one run. */
export interface CliRun {
  /** Options given without a value. */
  readonly flags: ReadonlySet<string>;
  /** A problem with the command line, to be answered in the app's own format. */
  readonly fault?: ApiError;
  /** Whether another method is still to be tried if this one finds no route. */
  readonly hasFallback: boolean;
  /** Whether no route took the command. */
  isUnknown?: boolean;
  outcome?: 'failed' | 'unrouted';
}

/** The key of a `CliRun` on the in-process socket. Nothing that arrives over a network can set it. */
export const CLI_RUN = Symbol.for('express-envelope.cli');
