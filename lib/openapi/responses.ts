import { errors, paramsError, type ApiError } from '../core/errors/catalogue';
import { conceal, hideLoginDetail, type Paranoia } from '../core/errors/dumb-down';
import { blankContext, failureOf, type Failure, type Format } from '../core/formats/format';
import type { JsonSchema } from '../core/formats/json-schema';
import { DEFAULT_SETTINGS, sendsRealStatus, type WriterSettings } from '../core/state/settings';
import { groupBy, mapValues, safeGet } from '../core/support/values';
import { isOptional } from '../extensions/schemas/adapters';
import { answerIn } from '../route-list';
import { envelopeAt, hasBody, settingsAt, type Context } from './context';

const SAMPLE_ISSUE = { path: ['name'], rule: 'invalid', message: 'is not valid' };
const MISSING_ISSUE = { path: ['name'], rule: 'required', message: 'is required' };

/** One sample of each error that the route's middlewares can raise, or that its handler declares. */
function raisedOn(context: Context): ApiError[] {
  const { before } = context;
  const validates = before.some(({ spec, schemas }) => spec ?? schemas);
  const readsBody = hasBody(context) && (validates || envelopeAt(context));
  return [
    ...(readsBody ? [errors.InvalidRequest()] : []),
    ...(validates ? [paramsError([SAMPLE_ISSUE]), paramsError([MISSING_ISSUE])] : []),
    ...(before.some(({ mode }) => mode === 'cli') ? [errors.WrongMode()] : []),
    ...before.flatMap((description) => description.errors ?? []).map((make) => make()),
  ];
}

/** The route's errors as a client gets them, under paranoia too. A level that depends on the request counts as 0. */
function failuresOf(context: Context, settings: WriterSettings): Failure[] {
  const passed = context.after.slice(0, context.after.findIndex(({ writesErrors }) => writesErrors) + 1);
  const levels = passed.map(({ paranoia }) => (typeof paranoia === 'number' ? paranoia : 0));
  const level = Math.max(0, ...levels) as Paranoia;
  const failures = raisedOn(context).map((error) => {
    const known = settings.revealLoginDetail ? error : hideLoginDetail(error);
    return failureOf(conceal(known, { level, keepIssues: false }), settings.format, 'id', known);
  });
  return [
    ...new Map(
      failures.map((failure) => [`${failure.status} ${failure.code} ${failure.name}`, failure]),
    ).values(),
  ];
}

/** One thing that a route may answer. */
interface PossibleAnswer {
  readonly status: number | '2XX' | 'default';
  readonly text: string;
  readonly body?: { readonly type: string; readonly schema: JsonSchema };
  readonly example?: readonly [name: string, reference: JsonSchema];
}

const JSON_TYPE = 'application/json';

/** What a format writes outside any request, or null if it cannot do without `context.req`. */
function sampleOf(write: () => unknown): unknown {
  try {
    return write();
  } catch {
    return null;
  }
}

function successes(context: Context): PossibleAnswer[] {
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
  if (!answer) return ([200, '2XX'] as const).map((any) => ({ status: any, text, body }));

  const nothing = { payload: undefined, resultText: undefined, payloadVersion: undefined };
  const mayBeEmpty =
    !isCertain &&
    sampleOf(() => settings?.format.success(nothing, blankContext(status ?? 200))) === undefined;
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

function failures(context: Context): PossibleAnswer[] {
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

  const declared = failuresOf(context, { ...settings, format }).map((failure): PossibleAnswer => {
    const { name, code, title, status } = failure;
    const value = sampleOf(() => format.error(failure, blankContext(status)));
    const example =
      own && value !== null
        ? ([name, components.refer('examples', name, { summary: title, value })] as const)
        : undefined;
    const isByName = format.errorType && safeGet(value, 'code') === name;
    return {
      status: isReal ? status : 200,
      text: `${name}${isByName ? '' : ` (${code})`}: ${title}`,
      body,
      example,
    };
  });
  return [...declared, { status: isReal ? 'default' : 200, text: 'Any other error', body }];
}

function mediaOf(answers: readonly PossibleAnswer[], areExclusive: boolean): object {
  const schemas = [...new Set(answers.map(({ body }) => body?.schema))];
  const examples = answers.flatMap(({ example }) => (example ? [example] : []));
  return {
    schema: schemas.length === 1 ? schemas[0] : { [areExclusive ? 'oneOf' : 'anyOf']: schemas },
    examples: examples.length > 0 ? Object.fromEntries(examples) : undefined,
  };
}

/** The `responses` of an operation. Under always-200, the success and the errors are branches of one. */
export function describeResponses(context: Context): object {
  const answers = [...successes(context), ...failures(context)];
  const { enveloped, schemas } = (settingsAt(context) ?? DEFAULT_SETTINGS).format;
  const describe = (same: PossibleAnswer[]): object => {
    const byType = groupBy(
      same.filter(({ body }) => body),
      ({ body }) => body?.type ?? '',
    );
    const content = mapValues(byType, (some) => mediaOf(some, Boolean(enveloped && schemas)));
    const description = same.map(({ text }) => (same.length > 1 ? `- ${text}` : text)).join('\n');
    return { description, content: Object.keys(content).length > 0 ? content : undefined };
  };
  return mapValues(
    groupBy(answers, ({ status }) => String(status)),
    describe,
  );
}
