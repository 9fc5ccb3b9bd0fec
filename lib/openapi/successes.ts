import { blankContext, type Format } from '../core/formats/format';
import type { JsonSchema } from '../core/formats/json-schema';
import { DEFAULT_SETTINGS } from '../core/state/settings';
import type { Schema } from '../extensions/schemas/adapter';
import { isOptional } from '../extensions/schemas/adapters';
import type { EventSchemas } from '../extensions/respond/event-types';
import type { AnswerDescription } from '../extensions/respond/types';
import { respondOptionsIn } from '../route-list';
import { writerSettingsOf, type Context } from './context';
import { JSON_TYPE, sampleBody, type Outcome, type OutcomeBody } from './outcome';
import { describesDownload, EVENTS_DESCRIPTION, eventsBody, fileBodies } from './streams';

const STATUSES_WITHOUT_BODY = [204, 205, 304];

/** Whether this is what a schema such as `z.void()` is converted to. */
function allowsNoValue(schema: unknown): boolean {
  return JSON.stringify(schema) === '{"not":{}}';
}

function alwaysHasPayload(returns: Schema | undefined, payload: JsonSchema): boolean {
  if (returns === undefined || isOptional(returns, 'output')) return false;
  const branches = [payload.anyOf ?? []].flat();
  return ![payload, ...branches].some(allowsNoValue);
}

/** Whether a success without a payload has no body in this format. An envelope is sent all the same. */
function omitsEmptyBody(format: Format, status: number): boolean {
  const emptySuccess = { payload: undefined, resultText: undefined, payloadVersion: undefined };
  return sampleBody(() => format.success(emptySuccess, blankContext(status))) === undefined;
}

/** A redirect, or work that was only accepted, has no body unless `returns` gives it one. */
function isEmptyByDefault(status: number | undefined, mayBeEmpty: boolean): boolean {
  if (status === 202) return mayBeEmpty;
  return status !== undefined && status >= 300;
}

function successBody(format: Format | undefined, payload: JsonSchema, hasPayload: boolean): OutcomeBody {
  return { type: JSON_TYPE, schema: format?.schemas?.success(payload, hasPayload) ?? {} };
}

/** A handler without `respond` may send any payload, with any status. */
function undescribedSuccesses(context: Context): Outcome[] {
  const description = 'Success. The route does not describe its answer.';
  const body = successBody(writerSettingsOf(context)?.format, {}, false);
  return [
    { status: 200, description, body },
    { status: '2XX', description, body },
  ];
}

const SUCCESS = 'Success';

/** The successes of a route that sends its result as JSON. */
function jsonSuccesses(
  { returns, status }: AnswerDescription,
  payload: JsonSchema,
  context: Context,
): Outcome[] {
  const { format } = writerSettingsOf(context) ?? DEFAULT_SETTINGS;
  const hasPayload = alwaysHasPayload(returns, payload);
  const body = successBody(format, payload, hasPayload);
  const mayBeEmpty = !hasPayload && omitsEmptyBody(format, status ?? 200);
  const isAlwaysEmpty = returns ? mayBeEmpty && allowsNoValue(payload) : isEmptyByDefault(status, mayBeEmpty);
  if (isAlwaysEmpty) return [{ status: status ?? 204, description: SUCCESS }];

  const outcomes: Outcome[] = [{ status: status ?? 200, description: SUCCESS, body }];
  if (mayBeEmpty && !status) outcomes.push({ status: 204, description: 'Success, with no payload' });
  return outcomes;
}

/** The successes that a route may respond with. */
export function successesOf(context: Context): Outcome[] {
  const options = respondOptionsIn(context.before);
  if (!options) return undescribedSuccesses(context);

  const { returns, openapi, status = 200 } = options;
  if (context.before.findLast(({ answer }) => answer)?.sendsEvents) {
    const { events } = options as { events?: EventSchemas };
    return [{ status, description: EVENTS_DESCRIPTION, body: eventsBody(events, context) }];
  }
  const hasNoJson =
    STATUSES_WITHOUT_BODY.includes(status) || (!returns && describesDownload(openapi, status));
  if (hasNoJson) return [{ status, description: SUCCESS }];

  const payload = returns ? context.convert(returns, 'output') : {};
  const files = fileBodies(payload, context).map((body) => ({ status, description: SUCCESS, body }));
  return files.length > 0 ? files : jsonSuccesses(options, payload, context);
}
