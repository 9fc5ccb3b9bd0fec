export { envelope, type EnvelopeOptions } from './presets/envelope';
export type { EnvelopePreset } from './presets/compose';
export type { ErrorMiddleware, Middleware } from './support/middleware';

export { deadline } from './middlewares/deadline';
export { dispatchCommand } from './middlewares/dispatch-command';
export { envelopeOf, type Mode, type RequestEnvelope } from './request/envelope-of';
export { mergeEnvelope, type MergeEnvelopeOptions } from './middlewares/merge-envelope';
export { sniffJson } from './middlewares/sniff-json';
export type { SniffJsonOptions } from './request/sniff-options';
export { unknownCommand } from './middlewares/unknown-command';

export { coerceParams, type CoerceParamsOptions } from './middlewares/coerce-params';
export { toBool } from './support/scalars';
export { toInt } from './params/convert';
export type { ParamsMiddleware } from './params/locals';
export type { ParamsOf, ParamSpec } from './params/spec-types';
export { validateParams, type ValidateParamsOptions } from './middlewares/validate-params';

export { authenticate, type AuthenticateOptions, type AuthMiddleware } from './middlewares/authenticate';
export { requireMode } from './middlewares/require-mode';
export { requireUser } from './middlewares/require-user';

export { ApiError, type ApiErrorOptions, type ErrorDefinition, type ErrorKind } from './errors/api-error';
export { errors } from './errors/catalogue';
export { defineErrors } from './errors/define-errors';
export { dumbDown, type Paranoia } from './errors/dumb-down';
export { dumbDownErrors, type DumbDownErrorsOptions } from './middlewares/dumb-down-errors';
export type { ErrorFactory } from './errors/factories';
export type { FieldIssue, ValidatorName } from './errors/issues';

export { streamProgress, type ProgressStep, type StreamProgressOptions } from './response/progress';
export { reply, type ReplyOptions } from './response/reply';
export { respond } from './middlewares/respond';
export type { ErrorReport } from './response/report';
export type { WriteEnvelopeOptions } from './state/settings';
export { warn } from './response/warn';
export { writeEnvelope } from './middlewares/write-envelope';
export { writeErrors, type WriteErrorsOptions } from './middlewares/write-errors';

export type { Failure, Format, FormatContext, Success, Warning } from './formats/format';
export type { JsonSchema } from './formats/json-schema';
export { fossilFormat, type FossilFormatOptions } from './formats/fossil';
export { nethServerFormat } from './formats/nethserver';
export {
  esmithRecord,
  hints,
  type EsmithRecord,
  type Hints,
  type HintsOptions,
} from './formats/nethserver-objects';
export { problemFormat, type ProblemFormatOptions } from './formats/problem';
export { serviceErrorFormat } from './formats/service-error';

export {
  validateRequest,
  type RequestSchemas,
  type ValidateRequestOptions,
} from './middlewares/validate-request';
export type { LocalsMiddleware, LocalsOf } from './params/locals';

export { restApi, type RestApiOptions } from './presets/rest-api';
export type { AnswerDescription } from './state/answer-description';

export type { NethServerFormatOptions } from './formats/nethserver';
export type { ServiceErrorFormatOptions } from './formats/service-error';
