import {
  aBoolean,
  aName,
  anInteger,
  aPlainObject,
  checkOptions,
  checkValue,
  oneOf,
  type Checks,
} from '../support/options';
import { anErrorStatus, type ErrorDefinition } from './api-error';
import { errors } from './catalogue';
import { makeCatalogue, type Catalogue } from './factories';

const checks: Checks<ErrorDefinition> = {
  code: anInteger(1000, 9999),
  kind: oneOf('fault', 'authentication', 'validation', 'state'),
  status: anErrorStatus,
  text: aName,
  temporary: aBoolean,
};

/**
 * Makes a catalogue of the app's own errors, used like `errors`.
 *
 * @example
 * const appErrors = defineErrors({
 *   StageDoesNotExist: { code: 5101, kind: 'state', status: 404, text: 'No such stage' },
 * });
 */
export function defineErrors<Name extends string>(
  definitions: Record<Name, ErrorDefinition>,
): Catalogue<Name> {
  checkValue('defineErrors', 'the definitions', definitions, aPlainObject);
  const owners = new Map(Object.values(errors).map(({ code, name }) => [code, `the built-in ${name}`]));
  owners.set(1104, "a reserved entry of Fossil's table");

  for (const [name, definition] of Object.entries<ErrorDefinition>(definitions)) {
    checkOptions(`defineErrors: ${name}`, definition, checks, ['code', 'kind', 'status', 'text']);
    const owner = owners.get(definition.code);
    if (owner) {
      throw new TypeError(
        `defineErrors: ${name}: code ${definition.code} belongs to ${owner}; pick a free one, such as from 5000 up`,
      );
    }
    owners.set(definition.code, name);
  }
  return makeCatalogue(definitions);
}
