import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { ApiErrorOptions, ErrorDefinition } from '../errors/base-error';
import { errors } from '../errors/catalogue';
import { safeGet } from '../support/values';
import type { ApiError } from './api-error';
import { checkDetails } from './check-details';
import type { ErrorFactory } from './public-catalogue';

/** An error whose `details` have passed the schema in its definition. */
export interface DetailedError<Details = unknown> extends ApiError {
  readonly details: Details;
}

/** There is no `status`, since an OpenAPI document lists the details under the status of the definition. */
interface OptionsWithDetails<Input> extends Omit<ApiErrorOptions, 'details' | 'status'> {
  /** Data for the client. The schema's output is what is sent. Dropped from paranoia 1. */
  details: Input;
}

/** Makes errors whose definition has a `details` schema. `Details` is that schema's output, and `Input` its input. */
export interface DetailedErrorFactory<Details = unknown, Input = Details> extends Required<ErrorDefinition> {
  (optionsWithDetails: OptionsWithDetails<Input>): DetailedError<Details>;
  (text: string | undefined, optionsWithDetails: OptionsWithDetails<Input>): DetailedError<Details>;
  new (optionsWithDetails: OptionsWithDetails<Input>): DetailedError<Details>;
  new (text: string | undefined, optionsWithDetails: OptionsWithDetails<Input>): DetailedError<Details>;
  readonly name: string;
}

/** What a detailed factory is made from. */
interface DetailedParts {
  readonly schema: StandardSchemaV1;
  /** Makes the same error, and does not check its details. */
  readonly unchecked: ErrorFactory;
}

/** The key under which a detailed factory keeps its parts. It is registered, so that other copies of this package know it. */
const PARTS = Symbol.for('express-envelope.details');

/** Undefined for the factory of an error that has no `details` schema. */
export function detailedPartsOf(factory: object): DetailedParts | undefined {
  return safeGet(factory, PARTS) as DetailedParts | undefined;
}

/** Makes a factory that checks each error's details, and returns a server error in place of one that fails. */
export function withDetails(unchecked: ErrorFactory, schema: StandardSchemaV1): ErrorFactory {
  const { name, status } = unchecked;

  // This is not an arrow function, so that `new` and `extends` work too.
  function factory(...textAndOptions: unknown[]): ApiError {
    const calledClass = new.target as typeof factory | undefined;
    const subclass = calledClass === factory ? undefined : calledClass;
    const error = Reflect.construct(unchecked, textAndOptions, subclass ?? unchecked) as ApiError;
    if (error.status !== status) {
      throw new TypeError(`${name}: an error with a details schema takes no status; define a second error`);
    }

    const verdict = checkDetails(schema, error.details);
    if ('details' in verdict) return Object.assign(error, { details: verdict.details });
    return errors.Unknown({ cause: new TypeError(`${name}: ${verdict.problem}`) });
  }

  // This copies the definition, which a factory has as its properties, and the prototype that subclasses extend.
  Object.defineProperties(factory, Object.getOwnPropertyDescriptors(unchecked));
  return Object.defineProperty(factory, PARTS, { value: { schema, unchecked } }) as unknown as ErrorFactory;
}
