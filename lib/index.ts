// Presets
export type { EnvelopePreset } from './presets';
export { envelope, type EnvelopeOptions } from './presets';
export { restApi, type RestApiOptions } from './presets';
export type { ErrorMiddleware, Middleware } from './core/support/middleware';

// Reading a request
export { dispatchCommand } from './core/middlewares/dispatch-command';
export { mergeEnvelope, type MergeEnvelopeOptions } from './core/middlewares/merge-envelope';
export { sniffJson } from './core/middlewares/sniff-json';
export { envelopeOf, type Mode, type RequestEnvelope } from './core/request/envelope-of';
export type { SniffJsonOptions } from './core/middlewares/sniff-json';

// Checking input
export { coerceParams, type CoerceParamsOptions } from './core/middlewares/coerce-params';
export { validateParams, type ValidateParamsOptions } from './extensions/validate/validate-params';
export {
  validateRequest,
  type RequestSchemas,
  type ValidateRequestOptions,
} from './extensions/validate/validate-request';
export { toInt } from './core/params/scalar';
export type { LocalsMiddleware, LocalsOf, ParamsMiddleware } from './core/params/spec-types';
export type { ParamsOf, ParamSpec } from './core/params/spec-types';
export { toBool } from './core/support/scalars';

// Guarding a route
export { authenticate, type AuthenticateOptions, type AuthMiddleware } from './extensions/auth/authenticate';
export { deadline } from './extensions/deadline';
export { requireMode } from './extensions/auth/guards';
export { requireUser } from './extensions/auth/guards';

// Answering
export { respond } from './extensions/respond/respond';
export { writeEnvelope } from './core/middlewares/write-envelope';
export { streamProgress, type ProgressStep, type StreamProgressOptions } from './extensions/progress';
export { annotate } from './core/response/reply';
export { reply } from './core/response/reply';
export type { ReplyOptions } from './core/state/settings';
export { warn } from './core/response/reply';
export type { AnswerDescription } from './extensions/respond/types';
export type { WriteEnvelopeOptions } from './core/state/settings';

// Raising and writing errors
export { ApiError } from './core/errors/public';
export type { ApiErrorOptions, ErrorDefinition, ErrorKind } from './core/errors/base-error';
export { errors } from './core/errors/public';
export { defineErrors } from './core/errors/public';
export { dumbDown, type Paranoia } from './core/errors/dumb-down';
export type { ErrorFactory } from './core/errors/catalogue';
export type { FieldIssue, ValidatorName } from './core/errors/issues';
export { dumbDownErrors, type DumbDownErrorsOptions } from './core/middlewares/dumb-down-errors';
export { unknownCommand } from './core/middlewares/unknown-command';
export { writeErrors, type WriteErrorsOptions } from './core/middlewares/write-errors';
export type { ErrorReport } from './core/response/report';

// Formats
export type { Failure, Format, FormatContext, Success, Warning } from './core/formats/format';
export { fossilFormat, type FossilFormatOptions } from './core/formats/fossil';
export type { JsonSchema } from './core/formats/json-schema';
export { nethServerFormat, type NethServerFormatOptions } from './core/formats/nethserver';
export {
  esmithRecord,
  hints,
  type EsmithRecord,
  type Hints,
  type HintsOptions,
} from './core/formats/nethserver';
export { problemFormat, type ProblemFormatOptions } from './core/formats/problem';
export { serviceErrorFormat, type ServiceErrorFormatOptions } from './core/formats/service-error';
