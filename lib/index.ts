export { envelope, type EnvelopeOptions, type EnvelopePreset } from './envelope';
export type { ErrorMiddleware, Middleware } from './middleware';

export { deadline } from './request/deadline';
export { dispatchCommand } from './request/dispatch-command';
export { envelopeOf, type Mode, type RequestEnvelope } from './request/envelope-of';
export { mergeEnvelope, type MergeEnvelopeOptions } from './request/merge-envelope';
export { sniffJson } from './request/sniff-json';
export type { SniffJsonOptions } from './request/sniff-options';
export { unknownCommand } from './request/unknown-command';

export { coerceParams, type CoerceParamsOptions } from './params/coerce-params';
export { toBool, toInt } from './params/convert';
export type { ParamsMiddleware, ParamsOf, ParamSpec } from './params/spec';
export { validateParams, type ValidateParamsOptions } from './params/validate-params';

export { authenticate, type AuthenticateOptions } from './auth/authenticate';
export { requireMode } from './auth/require-mode';
export { requireUser } from './auth/require-user';

export { ApiError, type ApiErrorOptions, type ErrorDefinition, type ErrorKind } from './errors/api-error';
export { errors } from './errors/catalogue';
export { defineErrors } from './errors/define-errors';
export { dumbDown, type Paranoia } from './errors/dumb-down';
export { dumbDownErrors, type DumbDownErrorsOptions } from './errors/dumb-down-errors';
export type { ErrorFactory } from './errors/factories';
export type { FieldIssue, ValidatorName } from './errors/issues';

export { streamProgress, type ProgressStep, type StreamProgressOptions } from './response/progress';
export { reply, respond, type ReplyOptions } from './response/reply';
export type { ErrorReport } from './response/report';
export type { WriteEnvelopeOptions } from './response/settings';
export { warn } from './response/warn';
export { writeEnvelope } from './response/write-envelope';
export { writeErrors, type WriteErrorsOptions } from './response/write-errors';

export type { Failure, Format, FormatContext, Success, Warning } from './formats/format';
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
