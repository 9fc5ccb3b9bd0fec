import { definitionOf, isApiError } from '../errors/base-error';
import { makeCatalogue, type Factory } from '../errors/catalogue';
import { completeDefinition, type ShortDefinition } from '../errors/status';
import { mapValues } from '../support/values';
import { ApiError, inheritsFrom } from './api-error';

/** Makes errors of one code, and describes that code. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it names the public class, which an app may augment
export interface ErrorFactory extends Factory<ApiError> {}

export type Catalogue<Name extends string> = Readonly<Record<Name, ErrorFactory>>;

/** Compares the error's definition and not its `name`, since a subclass may give its errors another name. */
function isMadeBy(factory: ErrorFactory, value: unknown): boolean {
  if (!isApiError(value)) return false;
  const { name, code } = definitionOf(value);
  return name === factory.name && code === factory.code;
}

/** Makes `error instanceof factory` work, as it does with the classes of http-errors. */
function supportInstanceof(factory: ErrorFactory): void {
  // A subclass inherits this function, and is then `this`.
  function hasInstance(this: object, value: unknown): boolean {
    return this === factory ? isMadeBy(factory, value) : inheritsFrom(this, value);
  }
  Object.defineProperty(factory, Symbol.hasInstance, { value: hasInstance });
}

/** Makes the error factories that an app uses. They are frozen, and check their arguments. */
export function publicCatalogue<Name extends string>(
  definitions: Record<Name, ShortDefinition>,
  wrap: (factory: ErrorFactory) => ErrorFactory = (factory) => factory,
): Catalogue<Name> {
  const unwrapped = makeCatalogue(mapValues(definitions, completeDefinition), ApiError);
  const catalogue = mapValues<ErrorFactory, ErrorFactory>(unwrapped, wrap);
  for (const factory of Object.values(catalogue)) {
    supportInstanceof(factory);
    Object.freeze(factory);
  }
  return catalogue as Catalogue<Name>;
}
