import { detailedPartsOf } from '../core/app-errors/detailed-errors';
import { errors, paramsError, type ApiError, type Factory } from '../core/errors/catalogue';
import { conceal, hideLoginDetail, type Paranoia } from '../core/errors/dumb-down';
import { blankContext, failureOf, type Failure, type Format } from '../core/formats/format';
import { DEFAULT_SETTINGS, sendsRealStatus, type WriterSettings } from '../core/state/settings';
import { groupBy, mapValues, safeGet } from '../core/support/values';
import type { Schema } from '../extensions/schemas/adapter';
import type { Components } from './components';
import { hasBody, requestEnvelopeOf, writerSettingsOf, type Context } from './context';
import { detailedProblemsOf, type VisibleFailure } from './detailed-problems';
import { JSON_TYPE, sampleBody, type Outcome, type OutcomeBody } from './outcome';
import { uniqueBy } from './unique';

const INVALID_ISSUE = { path: ['name'], rule: 'invalid', message: 'is not valid' };
const MISSING_ISSUE = { path: ['name'], rule: 'required', message: 'is required' };

const ANY_OTHER_ERROR = 'Any other error';

/** Stands for the app's own error handler. It changes no status, and nothing is known of its bodies. */
const UNKNOWN_FORMAT: Format = { success: () => undefined, error: () => undefined };

interface Sample {
  readonly error: ApiError;
  readonly detailsSchema?: Schema;
}

/** No details can be made up for an error with a schema, so its sample is made without the check. */
function sampleOf(createError: Factory): Sample {
  const parts = detailedPartsOf(createError);
  return parts ? { error: parts.unchecked(), detailsSchema: parts.schema } : { error: createError() };
}

/** One sample of each error that the route's middlewares can raise, or that its handler declares. */
function samplesOf(context: Context): Sample[] {
  const { before } = context;
  const validates = before.some(({ spec, schemas }) => spec ?? schemas);
  const readsInput = validates || requestEnvelopeOf(context) !== undefined;
  const isCliOnly = before.some(({ mode }) => mode === 'cli');
  const declared = before.flatMap((description) => description.errors ?? []);

  const samples: ApiError[] = [];
  if (readsInput && hasBody(context)) samples.push(errors.InvalidRequest());
  if (validates) samples.push(paramsError([INVALID_ISSUE]), paramsError([MISSING_ISSUE]));
  if (isCliOnly) samples.push(errors.WrongMode());
  return [...samples.map((error) => ({ error })), ...declared.map(sampleOf)];
}

/** The highest paranoia that an error meets before it is written. A level that depends on the request counts as 0. */
function paranoiaOf({ after }: Context): Paranoia {
  const writerIndex = after.findIndex(({ writesErrors }) => writesErrors);
  const upToWriter = after.slice(0, writerIndex + 1);
  const levels = upToWriter.map(({ paranoia }) => (typeof paranoia === 'number' ? paranoia : 0));
  return Math.max(0, ...levels) as Paranoia;
}

/** The route's errors as a client gets them. */
function visibleFailures(context: Context, { format, revealLoginDetail }: WriterSettings): VisibleFailure[] {
  const level = paranoiaOf(context);
  return samplesOf(context).map((sample) => {
    const error = revealLoginDetail ? sample.error : hideLoginDetail(sample.error);
    const concealed = conceal(error, { level, keepIssues: false });
    const detailsSchema = level === 0 ? sample.detailsSchema : undefined;
    return { failure: failureOf(concealed, format, 'id', error), detailsSchema };
  });
}

/** Two middlewares may declare one error, and paranoia may make several errors the same. */
function distinct(failures: readonly VisibleFailure[]): VisibleFailure[] {
  return uniqueBy(failures, ({ failure: { status, code, name } }) => `${status} ${code} ${name}`);
}

function describeWithCode({ name, code, title }: Failure): string {
  return `${name} (${code}): ${title}`;
}

function errorBodyOf(format: Format, components: Components): OutcomeBody {
  const type = format.errorType ?? JSON_TYPE;
  const schema = format.schemas?.error;
  if (!schema) return { type, schema: {} };
  const name = typeof schema.title === 'string' ? schema.title : 'Error';
  return { type, schema: components.refer('schemas', name, schema) };
}

function describeFailure(
  { failure, detailsSchema }: VisibleFailure,
  format: Format,
  components: Components,
): Pick<Outcome, 'description' | 'example'> {
  const { name, title, status } = failure;
  const value = sampleBody(() => format.error(failure, blankContext(status)));
  // A client that gets the name as `code` never sees the number.
  const sendsNameAsCode = Boolean(format.errorType) && safeGet(value, 'code') === name;
  const description = sendsNameAsCode ? `${name}: ${title}` : describeWithCode(failure);
  // An example without the details would show a body that is never sent.
  if (value === null || detailsSchema) return { description };
  return { description, example: [name, components.refer('examples', name, { summary: title, value })] };
}

function failuresWrittenByUs(context: Context, settings: WriterSettings): Outcome[] {
  const { components } = context;
  const { format } = settings;
  const hasRealStatus = sendsRealStatus(settings);
  const statusOf = ({ failure }: VisibleFailure): number => (hasRealStatus ? failure.status : 200);

  const failures = visibleFailures(context, settings);
  const commonBody = errorBodyOf(format, components);
  const schemaFor = detailedProblemsOf(context, format, failures);
  const bodyFor = (sameStatus: readonly VisibleFailure[]): OutcomeBody =>
    schemaFor
      ? { ...commonBody, schema: schemaFor(sameStatus.map(({ failure }) => failure.name)) }
      : commonBody;
  const bodies = mapValues(
    groupBy(failures, (visible) => String(statusOf(visible))),
    bodyFor,
  );

  const known = distinct(failures).map((visible) => ({
    status: statusOf(visible),
    body: bodies[statusOf(visible)],
    ...describeFailure(visible, format, components),
  }));
  const otherStatus = hasRealStatus ? 'default' : 200;
  return [
    ...known,
    { status: otherStatus, description: ANY_OTHER_ERROR, body: bodies[otherStatus] ?? bodyFor([]) },
  ];
}

function failuresWrittenByApp(context: Context, settings: WriterSettings): Outcome[] {
  const failures = visibleFailures(context, { ...settings, format: UNKNOWN_FORMAT });
  const known = distinct(failures).map(({ failure }) => ({
    status: failure.status,
    description: describeWithCode(failure),
  }));
  return [...known, { status: 'default', description: ANY_OTHER_ERROR }];
}

/** The errors that a route may respond with. Their bodies are known only if a `writeErrors` comes after it. */
export function failuresOf(context: Context): Outcome[] {
  const settings = writerSettingsOf(context) ?? DEFAULT_SETTINGS;
  const writerOptions = context.after.find(({ writesErrors }) => writesErrors)?.writesErrors;
  if (!writerOptions) return failuresWrittenByApp(context, settings);
  return failuresWrittenByUs(context, { ...settings, ...writerOptions });
}
