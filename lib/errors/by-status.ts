import { errors } from './catalogue';
import type { ErrorFactory } from './factories';

const BY_STATUS: Readonly<Record<number, ErrorFactory>> = {
  400: errors.InvalidArguments,
  401: errors.MissingAuth,
  403: errors.Denied,
  404: errors.ResourceNotFound,
  408: errors.Timeout,
  409: errors.ResourceAlreadyExists,
  410: errors.ResourceNotFound,
  422: errors.InvalidArguments,
  429: errors.Overload,
  501: errors.NotImplemented,
  503: errors.Overload,
  504: errors.Timeout,
};

export function errorForStatus(status: number): ErrorFactory {
  return BY_STATUS[status] ?? (status < 500 ? errors.InvalidRequest : errors.Unknown);
}
