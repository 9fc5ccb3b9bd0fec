import { DEFAULT_SETTINGS } from '../core/state/settings';
import { groupBy, mapValues } from '../core/support/values';
import { writerSettingsOf, type Context } from './context';
import { failuresOf } from './failures';
import type { Outcome } from './outcome';
import { successesOf } from './successes';

type UnionKeyword = 'oneOf' | 'anyOf';

/** OpenAPI's Media Type Object, for the outcomes that share a status and a media type. */
function mediaTypeOf(outcomes: readonly Outcome[], unionKeyword: UnionKeyword): object {
  const schemas = [...new Set(outcomes.map(({ body }) => body?.schema))];
  const examples = outcomes.map(({ example }) => example).filter((example) => example !== undefined);
  return {
    schema: schemas.length === 1 ? schemas[0] : { [unionKeyword]: schemas },
    examples: examples.length > 0 ? Object.fromEntries(examples) : undefined,
  };
}

/** OpenAPI's Response Object, for the outcomes that share a status. */
function responseOf(outcomes: readonly Outcome[], unionKeyword: UnionKeyword): object {
  const lines = [...new Set(outcomes.map((outcome) => outcome.description))];
  const bullet = lines.length > 1 ? '- ' : '';
  const description = lines.map((line) => bullet + line).join('\n');

  const withBody = outcomes.filter(({ body }) => body);
  if (withBody.length === 0) return { description, content: undefined };
  const byType = groupBy(withBody, ({ body }) => body?.type ?? '');
  return { description, content: mapValues(byType, (sameType) => mediaTypeOf(sameType, unionKeyword)) };
}

/** The `responses` of an operation. Under always-200, the success and the errors are branches of one response. */
export function describeResponses(context: Context): object {
  const outcomes = [...successesOf(context), ...failuresOf(context)];
  const { format } = writerSettingsOf(context) ?? DEFAULT_SETTINGS;
  // Only an envelope's schemas make sure that no body is both a success and an error.
  const unionKeyword = format.enveloped && format.schemas ? 'oneOf' : 'anyOf';
  const byStatus = groupBy(outcomes, ({ status }) => String(status));
  return mapValues(byStatus, (sameStatus) => responseOf(sameStatus, unionKeyword));
}
