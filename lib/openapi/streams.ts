// Describes the successes that are no JSON: events and downloads.

import { objectSchema, STRING, type JsonSchema } from '../core/formats/json-schema';
import { DEFAULT_SETTINGS } from '../core/state/settings';
import { safeGet } from '../core/support/values';
import type { Schema } from '../extensions/schemas/adapter';
import { writerSettingsOf, type Context } from './context';
import type { OutcomeBody } from './outcome';

export const EVENTS_DESCRIPTION =
  'Server-sent events. The schema is that of one event, whose `data` is sent as JSON. The last one is `end` or `error`.';

function eventSchema(name: JsonSchema, data: JsonSchema): JsonSchema {
  return objectSchema({ event: name, data }, { id: STRING });
}

const named = (name: string): JsonSchema => ({ type: 'string', const: name });

function errorSchemaOf(context: Context): JsonSchema {
  const writersOwn = context.after.find(({ writesErrors }) => writesErrors)?.writesErrors?.format;
  const error = (writersOwn ?? (writerSettingsOf(context) ?? DEFAULT_SETTINGS).format).schemas?.error;
  if (!error) return {};
  return context.components.refer('schemas', typeof error.title === 'string' ? error.title : 'Error', error);
}

/** OpenAPI 3.1 has no word for the items of a stream, so the schema is that of one event, as its tools expect. */
export function eventsBody(
  events: Readonly<Record<string, Schema>> | undefined,
  context: Context,
): OutcomeBody {
  const anyEvent = eventSchema({ type: 'string', not: { enum: ['end', 'error'] } }, {});
  const ownEvents = events
    ? Object.entries(events).map(([name, schema]) =>
        eventSchema(named(name), context.convert(schema, 'output')),
      )
    : [anyEvent];
  const lastEvents = [
    eventSchema(named('end'), { type: 'object' }),
    eventSchema(named('error'), errorSchemaOf(context)),
  ];
  return { type: 'text/event-stream', schema: { oneOf: [...ownEvents, ...lastEvents] } };
}

const BYTES: JsonSchema = { type: 'string', format: 'binary' };

/** A body for each media type that a file's schema allows. There is none for the schema of any other value. */
export function fileBodies(payload: JsonSchema, { components }: Context): OutcomeBody[] {
  const schema = components.resolve(payload);
  const branches = [schema, ...((schema.anyOf ?? []) as JsonSchema[])];
  if (schema.format !== 'binary') return [];
  const types = branches
    .map(({ contentMediaType }) => contentMediaType)
    .filter((type) => typeof type === 'string');
  return (types.length > 0 ? types : ['application/octet-stream']).map((type) => ({ type, schema: BYTES }));
}

/** Whether the route's own `openapi` gives this status a body, and one that is no JSON. */
export function describesDownload(openapi: object | undefined, status: number): boolean {
  const types = Object.keys(safeGet(safeGet(safeGet(openapi, 'responses'), status), 'content') ?? {});
  return types.length > 0 && !types.some((type) => type.includes('json'));
}
