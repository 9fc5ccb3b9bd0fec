import type { StandardSchemaV1 } from '@standard-schema/spec';
import { anErrorStatus } from '../errors/base-error';
import { isCategory } from '../errors/catalogue';
import { completeDefinition, type ShortDefinition } from '../errors/status';
import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';
import { mapValues, safeGet } from '../support/values';
import { errors } from './built-in-errors';
import { withDetails, type DetailedErrorFactory } from './detailed-errors';
import { publicCatalogue, type Catalogue, type ErrorFactory } from './public-catalogue';

interface PlainDefinition extends ShortDefinition {
  readonly details?: undefined;
}

interface AppDefinition<Schema = unknown> extends ShortDefinition {
  /** Types the error's `details`, and checks them when the error is made. It must not be async. */
  readonly details?: Schema & StandardSchemaV1;
}

type FactoryFor<Schema> = [Schema] extends [StandardSchemaV1]
  ? DetailedErrorFactory<StandardSchemaV1.InferOutput<Schema>, StandardSchemaV1.InferInput<Schema>>
  : ErrorFactory;

/** The codes of the errors that `express-envelope/client` makes itself. */
const CLIENT_CODES = ['NetworkError', 'BadResponse', 'StreamCutOff'];

const aStandardSchema: is.Check = {
  expected: 'a Standard Schema, such as z.object({ ... }) from Zod 3.24 or later',
  test: (value) => is.func.test(safeGet(safeGet(value, '~standard'), 'validate')),
};

const checks: is.Checks<AppDefinition> = {
  code: is.integer(1000, 9999),
  kind: is.oneOf('fault', 'authentication', 'validation', 'state'),
  status: anErrorStatus,
  text: is.name,
  temporary: is.boolean,
  details: aStandardSchema,
};

/** The result codes that an app may not use, each with the words for its owner. */
function reservedCodes(): Map<number, string> {
  const owners = new Map<number, string>();
  for (const { code, name } of Object.values(errors)) owners.set(code, `the built-in ${name}`);
  owners.set(1104, "a reserved entry of Fossil's table");
  return owners;
}

/** A client tells the details by the error's name, so no error may be sent under that name without them. */
function checkMayHaveDetails(name: string, definition: ShortDefinition): void {
  if (Object.hasOwn(errors, name) || CLIENT_CODES.includes(name)) {
    throw new TypeError(
      `defineErrors: ${name}: the built-in error of this name has no details, so yours takes no schema; pick another name`,
    );
  }
  if (isCategory(completeDefinition(definition))) {
    throw new TypeError(
      `defineErrors: ${name}: paranoia sends a category without details, so it takes no schema; pick a code that does not end in 00`,
    );
  }
}

function withoutSchema(definition: AppDefinition): ShortDefinition {
  const copy = { ...definition };
  delete copy.details;
  return copy;
}

function checkDefinitions(definitions: Record<string, AppDefinition>): void {
  const owners = reservedCodes();
  for (const [name, definition] of Object.entries(definitions)) {
    checkOptions(`defineErrors: ${name}`, definition, checks, ['status', 'text']);
    if (definition.details) checkMayHaveDetails(name, definition);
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
  definitions: Record<Name, PlainDefinition>,
): Catalogue<Name>;
/**
 * Makes a catalogue of the app's own errors. One with a `details` schema must be given details that fit it.
 *
 * @example
 * const shop = defineErrors({ OutOfStock: { status: 409, text: 'Sold out', details: z.object({ left: z.int() }) } });
 * throw shop.OutOfStock({ details: { left: 0 } });
 */
export function defineErrors<Name extends string, Schemas extends Record<Name, unknown>>(
  definitions: Record<Name, unknown> & { [Key in keyof Schemas]: AppDefinition<Schemas[Key]> },
): { readonly [Key in keyof Schemas]: FactoryFor<Schemas[Key]> };
export function defineErrors(definitions: Record<string, AppDefinition>): Readonly<Record<string, unknown>> {
  checkValue('defineErrors', 'the definitions', definitions, is.plainObject);
  checkDefinitions(definitions);
  const catalogue = publicCatalogue(mapValues(definitions, withoutSchema), (factory) => {
    const schema = definitions[factory.name]?.details;
    return schema ? withDetails(factory, schema) : factory;
  });
  return Object.freeze(catalogue);
}
