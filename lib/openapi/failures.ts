import { errors, paramsError, type ApiError } from '../core/errors/catalogue';
import { conceal, hideLoginDetail, type Paranoia } from '../core/errors/dumb-down';
import { blankContext, failureOf, type Failure, type Format } from '../core/formats/format';
import { DEFAULT_SETTINGS, sendsRealStatus, type WriterSettings } from '../core/state/settings';
import { safeGet } from '../core/support/values';
import type { Components } from './components';
import { hasBody, requestEnvelopeOf, writerSettingsOf, type Context } from './context';
import { JSON_TYPE, sampleBody, type Outcome, type OutcomeBody } from './outcome';
import { uniqueBy } from './unique';

const INVALID_ISSUE = { path: ['name'], rule: 'invalid', message: 'is not valid' };
const MISSING_ISSUE = { path: ['name'], rule: 'required', message: 'is required' };

const ANY_OTHER_ERROR = 'Any other error';

/** Stands for the app's own error handler. It changes no status, and nothing is known of its bodies. */
const UNKNOWN_FORMAT: Format = { success: () => undefined, error: () => undefined };

/** One sample of each error that the route's middlewares can raise, or that its handler declares. */
function sampleErrorsOf(context: Context): ApiError[] {
  const { before } = context;
  const validates = before.some(({ spec, schemas }) => spec ?? schemas);
  const readsInput = validates || requestEnvelopeOf(context) !== undefined;
  const isCliOnly = before.some(({ mode }) => mode === 'cli');
  const declared = before.flatMap((description) => description.errors ?? []);

  const samples: ApiError[] = [];
  if (readsInput && hasBody(context)) samples.push(errors.InvalidRequest());
  if (validates) samples.push(paramsError([INVALID_ISSUE]), paramsError([MISSING_ISSUE]));
  if (isCliOnly) samples.push(errors.WrongMode());
  return [...samples, ...declared.map((createError) => createError())];
}

/** The highest paranoia that an error meets before it is written. A level that depends on the request counts as 0. */
function paranoiaOf({ after }: Context): Paranoia {
  const writerIndex = after.findIndex(({ writesErrors }) => writesErrors);
  const upToWriter = after.slice(0, writerIndex + 1);
  const levels = upToWriter.map(({ paranoia }) => (typeof paranoia === 'number' ? paranoia : 0));
  return Math.max(0, ...levels) as Paranoia;
}

/** The route's errors as a client gets them. Paranoia may make several of them the same. */
function visibleFailures(context: Context, { format, revealLoginDetail }: WriterSettings): Failure[] {
  const level = paranoiaOf(context);
  const failures = sampleErrorsOf(context).map((sample) => {
    const error = revealLoginDetail ? sample : hideLoginDetail(sample);
    const concealed = conceal(error, { level, keepIssues: false });
    return failureOf(concealed, format, 'id', error);
  });
  return uniqueBy(failures, ({ status, code, name }) => `${status} ${code} ${name}`);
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
  failure: Failure,
  format: Format,
  components: Components,
): Pick<Outcome, 'description' | 'example'> {
  const { name, title, status } = failure;
  const value = sampleBody(() => format.error(failure, blankContext(status)));
  // A client that gets the name as `code` never sees the number.
  const sendsNameAsCode = Boolean(format.errorType) && safeGet(value, 'code') === name;
  const description = sendsNameAsCode ? `${name}: ${title}` : describeWithCode(failure);
  if (value === null) return { description };
  return { description, example: [name, components.refer('examples', name, { summary: title, value })] };
}

function failuresWrittenByUs(context: Context, settings: WriterSettings): Outcome[] {
  const { components } = context;
  const hasRealStatus = sendsRealStatus(settings);
  const body = errorBodyOf(settings.format, components);
  const known = visibleFailures(context, settings).map((failure) => ({
    status: hasRealStatus ? failure.status : 200,
    body,
    ...describeFailure(failure, settings.format, components),
  }));
  return [...known, { status: hasRealStatus ? 'default' : 200, description: ANY_OTHER_ERROR, body }];
}

function failuresWrittenByApp(context: Context, settings: WriterSettings): Outcome[] {
  const failures = visibleFailures(context, { ...settings, format: UNKNOWN_FORMAT });
  const known = failures.map((failure) => ({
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
