import type { Request } from 'express';
import type { Paranoia } from '../errors/dumb-down';
import type { ErrorFactory } from '../errors/factories';
import type { Schema } from '../schemas/adapter';
import { peek } from '../support/values';
import type { AnswerDescription } from './answer-description';
import type { TokenWays } from './input';
import type { WriteEnvelopeOptions, WriterSettings } from './settings';

/** One entry of a spec, as far as a document or a help text needs it. */
export interface DeclaredParam {
  readonly name: string;
  /** The name, then its aliases. */
  readonly names: readonly string[];
  readonly type: string;
  readonly of: string | undefined;
  readonly separator: string | undefined;
  readonly default: unknown;
  readonly required: boolean;
  readonly nullable: boolean;
  readonly min: number;
  readonly max: number;
  readonly oneOf: readonly unknown[] | undefined;
}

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

  /** The entries of `coerceParams`. */
  readonly spec?: readonly DeclaredParam[];
  /** The schemas of `validateParams`, as `merged`, or of `validateRequest`. */
  readonly schemas?: Partial<Record<'merged' | 'params' | 'query' | 'body' | 'headers', Schema>>;
  /** The entries of their `coerce` option. */
  readonly coerce?: readonly DeclaredParam[];

  readonly tokens?: TokenWays;
  readonly needsUser?: boolean;
  readonly mode?: 'http' | 'cli';
  readonly errors?: readonly ErrorFactory[];
  readonly answer?: AnswerDescription;
}

// A string, since express-async-errors and its like put a wrapper in a handler's place and copy only its string keys.
const DESCRIPTION = 'express-envelope';

// An older copy of this package in the same app knows only this key.
const OLDER_KEY = Symbol.for('express-envelope.description');

export function described<Handler extends object>(handler: Handler, description: Description): Handler {
  return Object.assign(handler, { [DESCRIPTION]: description, [OLDER_KEY]: description });
}

export function descriptionOf(handler: unknown): Description | undefined {
  return (peek(handler, DESCRIPTION) ?? peek(handler, OLDER_KEY)) as Description | undefined;
}

/** What a route says that it answers. Of several handlers that say so, the last counts. */
export function answerIn(descriptions: readonly Description[]): AnswerDescription | undefined {
  return descriptions.findLast(({ answer }) => answer)?.answer;
}
