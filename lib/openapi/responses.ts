import { blankContext } from '../formats/failure';
import type { Format } from '../formats/format';
import type { JsonSchema } from '../formats/json-schema';
import { isOptional } from '../schemas/adapters';
import { answerIn } from '../state/description';
import { DEFAULT_SETTINGS, sendsRealStatus } from '../state/settings';
import { settingsAt, type Context } from './context';
import { failuresOf } from './route-errors';

/** One thing that a route may answer. */
interface Outcome {
  readonly status: number | '2XX' | 'default';
  readonly text: string;
  readonly body?: { readonly type: string; readonly schema: JsonSchema };
  readonly example?: readonly [name: string, reference: JsonSchema];
}

const JSON_TYPE = 'application/json';

function successes(context: Context): Outcome[] {
  const answer = answerIn(context.before);
  const settings = settingsAt(context) ?? (answer && DEFAULT_SETTINGS);
  const { returns, status } = answer ?? {};
  const text = answer ? 'Success' : 'Success. The route does not describe its answer.';
  if (status === 204 || status === 205 || status === 304) return [{ status, text }];

  const payload = returns ? context.convert(returns, 'output') : {};
  const isNothing = (schema: unknown): boolean => JSON.stringify(schema) === '{"not":{}}';
  const branches = [payload.anyOf ?? []].flat();
  const isCertain =
    returns !== undefined && !isOptional(returns, 'output') && ![payload, ...branches].some(isNothing);
  const body = { type: JSON_TYPE, schema: settings?.format.schemas?.success(payload, isCertain) ?? {} };
  if (!answer)
    return [
      { status: 200, text, body },
      { status: '2XX', text, body },
    ];

  const nothing = { payload: undefined, resultText: undefined, payloadVersion: undefined };
  const mayBeEmpty =
    !isCertain && settings?.format.success(nothing, blankContext(status ?? 200)) === undefined;
  // A redirect, or work that was only accepted, has a body only if `returns` says so.
  const isEmpty = returns
    ? mayBeEmpty && isNothing(payload)
    : Number(status) >= 300 || (mayBeEmpty && status === 202);
  if (isEmpty) return [{ status: status ?? 204, text }];
  return [
    { status: status ?? 200, text, body },
    ...(mayBeEmpty && !status ? [{ status: 204, text: 'Success, with no payload' }] : []),
  ];
}

function failures(context: Context): Outcome[] {
  const { components } = context;
  const own = context.after.find(({ writesErrors }) => writesErrors)?.writesErrors;
  const settings = { ...(settingsAt(context) ?? DEFAULT_SETTINGS), ...own };
  // Without `writeErrors` the app's own handler writes errors, in a form of which nothing is known.
  const format: Format = own ? settings.format : { success: () => undefined, error: () => undefined };
  const isReal = !own || sendsRealStatus(settings);
  const { error } = format.schemas ?? {};
  const schema = error
    ? components.refer('schemas', typeof error.title === 'string' ? error.title : 'Error', error)
    : {};
  const body = own && { type: format.errorType ?? JSON_TYPE, schema };

  const declared = failuresOf(context, { ...settings, format }).map((failure): Outcome => {
    const { name, code, title, status } = failure;
    const value = format.error(failure, blankContext(status));
    const example = own && ([name, components.refer('examples', name, { summary: title, value })] as const);
    return { status: isReal ? status : 200, text: `${name} (${code}): ${title}`, body, example };
  });
  return [...declared, { status: isReal ? 'default' : 200, text: 'Any other error', body }];
}

function mediaOf(outcomes: readonly Outcome[], areExclusive: boolean): object {
  const schemas = [...new Set(outcomes.map(({ body }) => body?.schema))];
  const examples = outcomes.flatMap(({ example }) => (example ? [example] : []));
  return {
    schema: schemas.length === 1 ? schemas[0] : { [areExclusive ? 'oneOf' : 'anyOf']: schemas },
    examples: examples.length > 0 ? Object.fromEntries(examples) : undefined,
  };
}

/** The `responses` of an operation. Under always-200, the success and the errors are branches of one. */
export function describeResponses(context: Context): object {
  const outcomes = [...successes(context), ...failures(context)];
  const { enveloped, schemas } = (settingsAt(context) ?? DEFAULT_SETTINGS).format;
  const statuses = [...new Set(outcomes.map(({ status }) => status))];
  return Object.fromEntries(
    statuses.map((status) => {
      const same = outcomes.filter((outcome) => outcome.status === status);
      const types = [...new Set(same.flatMap(({ body }) => body?.type ?? []))];
      const content = types.map((type) => [
        type,
        mediaOf(
          same.filter(({ body }) => body?.type === type),
          Boolean(enveloped && schemas),
        ),
      ]);
      const description = same.map(({ text }) => (same.length > 1 ? `- ${text}` : text)).join('\n');
      return [
        status,
        { description, content: content.length > 0 ? (Object.fromEntries(content) as object) : undefined },
      ];
    }),
  );
}
