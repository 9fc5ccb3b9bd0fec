import { aPlainObject } from '../support/options';
import { ApiError, CATEGORIES, type ApiErrorOptions, type ErrorDefinition } from './api-error';

/** Makes errors of one code, and describes that code. */
export interface ErrorFactory extends Required<ErrorDefinition> {
  (text?: string, options?: ApiErrorOptions): ApiError;
  (options: ApiErrorOptions): ApiError;
  readonly name: string;
}

export type Catalogue<Name extends string> = Readonly<Record<Name, ErrorFactory>>;

export function isCategory({ code }: ErrorDefinition): boolean {
  return code % 100 === 0;
}

export function makeCatalogue<Name extends string>(
  definitions: Record<Name, ErrorDefinition>,
): Catalogue<Name> {
  const named = Object.entries<ErrorDefinition>(definitions).map(([name, definition]) => ({
    ...definition,
    name,
    temporary: definition.temporary ?? false,
  }));
  const categories = named.filter(isCategory);

  const factories = named.map((entry) => {
    const definition = { ...entry, [CATEGORIES]: categories };
    const factory = (first?: string | ApiErrorOptions, options?: ApiErrorOptions): ApiError =>
      aPlainObject.test(first)
        ? new ApiError(definition, undefined, first as ApiErrorOptions)
        : new ApiError(definition, first as string | undefined, options);
    Object.defineProperties(factory, Object.getOwnPropertyDescriptors(definition));
    return [entry.name, Object.freeze(factory)];
  });
  return Object.freeze(Object.fromEntries(factories) as Catalogue<Name>);
}
