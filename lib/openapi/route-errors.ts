import type { ApiError } from '../errors/api-error';
import { errors } from '../errors/catalogue';
import { conceal, hideLoginDetail, type Paranoia } from '../errors/dumb-down';
import { failureOf } from '../formats/failure';
import type { Failure } from '../formats/format';
import type { WriterSettings } from '../state/settings';
import { envelopeAt, hasBody, type Context } from './context';

const SAMPLE_ISSUE = { path: ['name'], rule: 'invalid', message: 'is not valid' };
const MISSING_ISSUE = { path: ['name'], rule: 'required', message: 'is required' };

/** One sample of each error that the route's middlewares can raise, or that its handler declares. */
function raisedOn(context: Context): ApiError[] {
  const { before } = context;
  const validates = before.some(({ spec, schemas }) => spec ?? schemas);
  const readsBody = hasBody(context) && (validates || envelopeAt(context));
  return [
    ...(readsBody ? [errors.InvalidRequest()] : []),
    ...(validates
      ? [
          errors.InvalidArguments({ issues: [SAMPLE_ISSUE] }),
          errors.MissingArguments({ issues: [MISSING_ISSUE] }),
        ]
      : []),
    ...(before.some(({ mode }) => mode === 'cli') ? [errors.WrongMode()] : []),
    ...before.flatMap((description) => description.errors ?? []).map((make) => make()),
  ];
}

/** The route's errors as a client gets them, under paranoia too. A level that depends on the request counts as 0. */
export function failuresOf(context: Context, settings: WriterSettings): Failure[] {
  const passed = context.after.slice(0, context.after.findIndex(({ writesErrors }) => writesErrors) + 1);
  const level = Math.max(
    0,
    ...passed.map(({ paranoia }) => (typeof paranoia === 'number' ? paranoia : 0)),
  ) as Paranoia;
  const failures = raisedOn(context).map((error) => {
    const known = settings.revealLoginDetail ? error : hideLoginDetail(error);
    return failureOf(conceal(known, { level, keepIssues: false }), settings.format, 'id', known);
  });
  return [...new Map(failures.map((failure) => [`${failure.status} ${failure.code}`, failure])).values()];
}
