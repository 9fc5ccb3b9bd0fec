import type { IncomingMessage, ServerResponse } from 'node:http';
import type { NextFunction, Request } from 'express';
import type { Factory } from '../errors/catalogue';
import type { Paranoia } from '../errors/dumb-down';
import { safeGet } from '../support/values';
import type { TokenWays } from './input';
import type { WriteEnvelopeOptions, WriterSettings } from './settings';

// These two are method types, so that they take Node's own request and response in public and Express's inside.
// With Node's types they leave the inference of a route's `req.params` and `res.locals` to its other handlers.
interface Signatures {
  middleware(req: IncomingMessage, res: ServerResponse, next: NextFunction): void;
  errorMiddleware(error: unknown, req: IncomingMessage, res: ServerResponse, next: NextFunction): void;
}

export type Middleware = Signatures['middleware'];
export type ErrorMiddleware = Signatures['errorMiddleware'];

/** What a middleware knows of the routes that it is on. Documents, help texts and 405 answers are read from it. */
export interface Description {
  /** What the log calls it when it stands in the wrong place. */
  readonly name?: string;
  /** It is the `before` of a preset, which this object stands for. */
  readonly opens?: object;
  /** It is the `after` of that preset. */
  readonly closes?: object;
  /** It answers a request that no route took. */
  readonly endsRouting?: boolean;
  /** How answers are written from here on. */
  readonly settings?: WriterSettings;
  /** It writes errors, with these settings of its own. */
  readonly writesErrors?: WriteEnvelopeOptions;
  readonly paranoia?: Paranoia | ((req: Request) => Paranoia);
  readonly requestEnvelope?: { readonly required: boolean };

  /** The middlewares that it runs for its `use` option, in order. Those of a provider end with its own function. */
  readonly parts?: readonly Middleware[];
  /** What a provider adds to the OpenAPI operation of each route that it is on. */
  readonly openapi?: object;

  readonly tokens?: TokenWays | readonly TokenWays[];
  readonly needsUser?: boolean;
  readonly mode?: 'http' | 'cli';
  readonly errors?: readonly Factory[];
  /** It checks the input, or is a `respond`. `RouteDescription` says what these four hold. */
  readonly spec?: object;
  readonly coerce?: object;
  readonly schemas?: object;
  readonly answer?: object;
  /** It is a `respondWithEvents`, whose `answer` may have `events`. */
  readonly sendsEvents?: boolean;
}

// A string, since express-async-errors and its like put a wrapper in a handler's place and copy only its string keys.
const DESCRIPTION = 'express-envelope';

// An older copy of this package in the same app knows only this key.
const OLDER_KEY = Symbol.for('express-envelope.description');

export function withDescription<Handler extends object>(handler: Handler, description: Description): Handler {
  return Object.assign(handler, { [DESCRIPTION]: description, [OLDER_KEY]: description });
}

export function descriptionOf(handler: unknown): Description | undefined {
  return (safeGet(handler, DESCRIPTION) ?? safeGet(handler, OLDER_KEY)) as Description | undefined;
}
