// Presets
export type { EnvelopePreset } from './presets/assemble';
export { envelope, restApi, type EnvelopeOptions, type RestApiOptions } from './presets/presets';
export type { ErrorMiddleware, Middleware } from './core/state/middleware';

// Reading a request
export { dispatchCommand } from './core/middlewares/dispatch-command';
export { mergeEnvelope, type MergeEnvelopeOptions } from './core/middlewares/merge-envelope';
export { sniffJson, type SniffJsonOptions } from './core/middlewares/sniff-json';
export { envelopeOf, type Mode, type RequestEnvelope } from './core/request/envelope-of';

// Checking input
export { coerceParams, type CoerceParamsOptions } from './core/middlewares/coerce-params';
export { validateParams, type ValidateParamsOptions } from './extensions/validate/validate-params';
export {
  validateRequest,
  type RequestSchemas,
  type ValidateRequestOptions,
} from './extensions/validate/validate-request';
export { toInt } from './core/params/scalar';
export type {
  LocalsMiddleware,
  LocalsOf,
  ParamsMiddleware,
  ParamsOf,
  ParamSpec,
} from './core/params/spec-types';
export { toBool } from './core/support/scalars';

// Guarding a route
export { authenticate, type AuthenticateOptions, type AuthMiddleware } from './extensions/auth/authenticate';
export { deadline } from './extensions/deadline';
export { requireMode, requireUser } from './extensions/auth/guards';

// Answering
export { provide } from './extensions/compose/provide';
export type { Provider } from './extensions/compose/types';
export { respond } from './extensions/respond/respond';
export { respondWithEvents } from './extensions/respond/respond-with-events';
export { writeEnvelope } from './core/middlewares/write-envelope';
export { streamProgress, type ProgressStep, type StreamProgressOptions } from './extensions/streams/progress';
export { annotate, reply, warn } from './core/response/reply';
export type { ReplyOptions, WriteEnvelopeOptions } from './core/state/settings';
export type { AnswerDescription, Responder } from './extensions/respond/types';

// Raising and writing errors
export { ApiError } from './core/app-errors/api-error';
export { errors } from './core/app-errors/built-in-errors';
export { defineErrors } from './core/app-errors/define-errors';
export type { DetailedError, DetailedErrorFactory } from './core/app-errors/detailed-errors';
export type { ApiErrorOptions, ErrorDefinition, ErrorKind } from './core/errors/base-error';
export { dumbDown, type Paranoia } from './core/errors/dumb-down';
export type { ErrorFactory } from './core/app-errors/public-catalogue';
export type { FieldIssue, ValidatorName } from './core/errors/issues';
export { dumbDownErrors, type DumbDownErrorsOptions } from './core/middlewares/dumb-down-errors';
export { unknownCommand } from './core/middlewares/unknown-command';
export { writeErrors, type WriteErrorsOptions } from './core/middlewares/write-errors';
export type { ErrorReport } from './core/response/hooks';

// Formats
export type { Failure, Format, FormatContext, Success, Warning } from './core/formats/format';
export { fossilFormat, type FossilFormatOptions } from './core/formats/fossil';
export type { JsonSchema } from './core/formats/json-schema';
export {
  nethServerFormat,
  esmithRecord,
  hints,
  type NethServerFormatOptions,
  type EsmithRecord,
  type Hints,
  type HintsOptions,
} from './core/formats/nethserver';
export { problemFormat, type ProblemFormatOptions } from './core/formats/problem';
export { serviceErrorFormat, type ServiceErrorFormatOptions } from './core/formats/service-error';
