import { anErrorStatus, type ErrorDefinition } from '../errors/base-error';
import type { Catalogue } from '../errors/catalogue';
import type { ShortDefinition } from '../errors/status';
import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';
import { errors } from './built-in-errors';
import { publicCatalogue } from './public-catalogue';

const checks: is.Checks<ErrorDefinition> = {
  code: is.integer(1000, 9999),
  kind: is.oneOf('fault', 'authentication', 'validation', 'state'),
  status: anErrorStatus,
  text: is.name,
  temporary: is.boolean,
};

/** The result codes that an app may not use, each with the words for its owner. */
function reservedCodes(): Map<number, string> {
  const owners = new Map<number, string>();
  for (const { code, name } of Object.values(errors)) owners.set(code, `the built-in ${name}`);
  owners.set(1104, "a reserved entry of Fossil's table");
  return owners;
}

function checkDefinitions(definitions: Record<string, ShortDefinition>): void {
  const owners = reservedCodes();
  for (const [name, definition] of Object.entries(definitions)) {
    checkOptions(`defineErrors: ${name}`, definition, checks, ['status', 'text']);
    if (definition.code === undefined) continue;
    const owner = owners.get(definition.code);
    if (owner) {
      throw new TypeError(
        `defineErrors: ${name}: code ${definition.code} belongs to ${owner}; leave it out, or pick a free one, such as from 5000 up`,
      );
    }
    owners.set(definition.code, name);
  }
}

/**
 * Makes a catalogue of the app's own errors, used like `errors`. A `code` or `kind` that is left out follows from the status.
 *
 * @example
 * const shopErrors = defineErrors({ OutOfStock: { status: 409, text: 'Sold out' } });
 */
export function defineErrors<Name extends string>(
  definitions: Record<Name, ShortDefinition>,
): Catalogue<Name> {
  checkValue('defineErrors', 'the definitions', definitions, is.plainObject);
  checkDefinitions(definitions);
  return Object.freeze(publicCatalogue(definitions));
}
