// Presets
export type { EnvelopePreset } from './presets/compose';
export { envelope, type EnvelopeOptions } from './presets/envelope';
export { restApi, type RestApiOptions } from './presets/rest-api';
export type { ErrorMiddleware, Middleware } from './support/middleware';

// Reading a request
export { dispatchCommand } from './middlewares/dispatch-command';
export { mergeEnvelope, type MergeEnvelopeOptions } from './middlewares/merge-envelope';
export { sniffJson } from './middlewares/sniff-json';
export { envelopeOf, type Mode, type RequestEnvelope } from './request/envelope-of';
export type { SniffJsonOptions } from './request/sniff-options';

// Checking input
export { coerceParams, type CoerceParamsOptions } from './middlewares/coerce-params';
export { validateParams, type ValidateParamsOptions } from './middlewares/validate-params';
export {
  validateRequest,
  type RequestSchemas,
  type ValidateRequestOptions,
} from './middlewares/validate-request';
export { toInt } from './params/3-convert/scalar';
export type { LocalsMiddleware, LocalsOf, ParamsMiddleware } from './params/1-declare/locals';
export type { ParamsOf, ParamSpec } from './params/1-declare/spec-types';
export { toBool } from './support/scalars';

// Guarding a route
export { authenticate, type AuthenticateOptions, type AuthMiddleware } from './middlewares/authenticate';
export { deadline } from './middlewares/deadline';
export { requireMode } from './middlewares/require-mode';
export { requireUser } from './middlewares/require-user';

// Answering
export { respond } from './middlewares/respond';
export { writeEnvelope } from './middlewares/write-envelope';
export { streamProgress, type ProgressStep, type StreamProgressOptions } from './response/progress';
export { annotate } from './response/annotate';
export { reply } from './response/reply';
export type { ReplyOptions } from './state/annotation';
export { warn } from './response/warn';
export type { AnswerDescription } from './state/answer-description';
export type { WriteEnvelopeOptions } from './state/settings';

// Raising and writing errors
export { ApiError, type ApiErrorOptions, type ErrorDefinition, type ErrorKind } from './errors/api-error';
export { errors } from './errors/catalogue';
export { defineErrors } from './errors/define-errors';
export { dumbDown, type Paranoia } from './errors/dumb-down';
export type { ErrorFactory } from './errors/factories';
export type { FieldIssue, ValidatorName } from './schemas/field-issue';
export { dumbDownErrors, type DumbDownErrorsOptions } from './middlewares/dumb-down-errors';
export { unknownCommand } from './middlewares/unknown-command';
export { writeErrors, type WriteErrorsOptions } from './middlewares/write-errors';
export type { ErrorReport } from './response/errors/hooks';

// Formats
export type { Failure, Format, FormatContext, Success, Warning } from './formats/format';
export { fossilFormat, type FossilFormatOptions } from './formats/fossil';
export type { JsonSchema } from './formats/json-schema';
export { nethServerFormat, type NethServerFormatOptions } from './formats/nethserver';
export {
  esmithRecord,
  hints,
  type EsmithRecord,
  type Hints,
  type HintsOptions,
} from './formats/nethserver-objects';
export { problemFormat, type ProblemFormatOptions } from './formats/problem';
export { serviceErrorFormat, type ServiceErrorFormatOptions } from './formats/service-error';
