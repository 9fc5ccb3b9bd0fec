import type { JsonSchema } from '../core/formats/json-schema';
import type { WriterSettings } from '../core/state/settings';
import type { Schema, Side } from '../extensions/schemas/adapter';
import type { ListedRoute, RouteDescription } from '../route-list';
import { Components } from './components';

/** A route as the app's own functions get it: its method in upper case, and its path as the document has it. */
export interface MethodAndPath {
  readonly method: string;
  readonly path: string;
}

/** What describing one route needs. */
export interface Context extends ListedRoute {
  readonly place: MethodAndPath;
  readonly components: Components;
  /** A schema's JSON Schema, with its definitions moved to the components. */
  readonly convert: (schema: Schema, side: Side) => JsonSchema;
}

/** The settings that the route's successes are written with, if it is under any. */
export function settingsAt({ before }: ListedRoute): WriterSettings | undefined {
  return before.findLast(({ settings }) => settings)?.settings;
}

/** The request envelope that the route is under. A preset starts afresh, whatever an outer one had. */
export function envelopeAt({ before }: ListedRoute): RouteDescription['requestEnvelope'] {
  return before.findLast(({ opens, requestEnvelope }) => opens ?? requestEnvelope)?.requestEnvelope;
}

export function hasBody({ method }: ListedRoute): boolean {
  return ['post', 'put', 'patch'].includes(method);
}
