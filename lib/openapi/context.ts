import type { JsonSchema } from '../core/formats/json-schema';
import type { WriterSettings } from '../core/state/settings';
import type { Schema, Side } from '../extensions/schemas/adapter';
import type { ListedRoute, RouteDescription } from '../route-list';
import type { Components } from './components';

/** A route as `omit` and `defaults` get it: its method in upper case, and its path as the document has it. */
export interface MethodAndPath {
  readonly method: string;
  readonly path: string;
}

/** One route, with all that is needed to describe it. */
export interface Context extends ListedRoute {
  readonly endpoint: MethodAndPath;
  readonly components: Components;
  /** Returns a schema's JSON Schema, with its definitions moved to the components. */
  readonly convert: (schema: Schema, side: Side) => JsonSchema;
}

/** The settings that the route's successes are written with, if a middleware before it has set any. */
export function writerSettingsOf({ before }: ListedRoute): WriterSettings | undefined {
  return before.findLast(({ settings }) => settings)?.settings;
}

/** The request envelope that the route takes. A preset starts afresh, whatever an outer one had. */
export function requestEnvelopeOf({ before }: ListedRoute): RouteDescription['requestEnvelope'] {
  return before.findLast(({ opens, requestEnvelope }) => opens ?? requestEnvelope)?.requestEnvelope;
}

export function hasBody({ method }: ListedRoute): boolean {
  return ['post', 'put', 'patch'].includes(method);
}
