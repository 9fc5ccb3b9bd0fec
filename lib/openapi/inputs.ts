// Collects what the validators before a route take, and sorts it by where a client sends it.

import type { Template } from '../core/express/path-templates';
import type { JsonSchema } from '../core/formats/json-schema';
import type { Param } from '../core/params/spec';
import { isRecord } from '../core/support/values';
import type { Schema } from '../extensions/schemas/adapter';
import { isOptional, shapeOf } from '../extensions/schemas/adapters';
import { namesFile } from '../extensions/schemas/files';
import type { RouteDescription } from '../route-list';
import { hasBody, type Context } from './context';
import { fieldOfParam, fieldsIn, objectOfFields, type Field } from './fields';
import { withFileSchemas } from './uploads';

export interface Body {
  readonly schema: JsonSchema;
  readonly required: boolean;
  readonly hasFile?: boolean;
}

export interface Inputs {
  readonly path: Field[];
  readonly query: Field[];
  readonly header: Field[];
  /** One for each validator that reads the body. A request has to pass them all. */
  readonly bodies: Body[];
  /** The schema of the values, where the query may have names of the caller's choosing. */
  otherQueryValues?: JsonSchema;
}

/** The names of a path's parameters, wildcards included. */
export function parameterNamesIn(path: Template): string[] {
  return Array.from(path.matchAll(/\{\*?([^{}*]*)\}/g), ([, name = '']) => name);
}

/** The fields of a schema for a path, a query or the headers. It has to be an object, to say which names it takes. */
function namedFields(schema: JsonSchema, { components }: Context, coerce: readonly Param[]): Field[] {
  const fields = fieldsIn(schema, components);
  if (fields.length === 0 && components.resolve(schema).type !== 'object') {
    throw new Error(
      'a schema for parameters must be an object; use validateRequest({ body }) for any other body',
    );
  }
  return fields.map((field) => ({ ...field, declared: coerce.find(({ name }) => name === field.name) }));
}

function addOtherQueryValues(inputs: Inputs, query: JsonSchema, { components }: Context): void {
  const values = components.resolve(query).additionalProperties;
  if (isRecord(values) && Object.keys(values).length > 0) inputs.otherQueryValues = values;
}

/** Merged parameters may be sent anywhere. The document shows them where a client would put them for this method. */
function addMergedFields(
  inputs: Inputs,
  fields: readonly Field[],
  context: Context,
  whole?: Omit<Body, 'required'>,
): void {
  const pathNames = parameterNamesIn(context.path);
  const inPath = fields.filter(({ name }) => pathNames.includes(name));
  const others = fields.filter(({ name }) => !pathNames.includes(name));
  const required = others.some((field) => field.required);

  inputs.path.push(...inPath);
  if (!hasBody(context)) {
    inputs.query.push(...others);
  } else if (whole && inPath.length === 0) {
    inputs.bodies.push({ ...whole, required: required || fields.length === 0 });
  } else if (others.length > 0) {
    inputs.bodies.push({ ...whole, schema: objectOfFields(others), required });
  }
}

function describeBody(body: Schema, context: Context): Omit<Body, 'required'> {
  const schema = context.convert(body, 'input');
  const shape = shapeOf(body);
  return namesFile(shape) ? { schema: withFileSchemas(schema, shape), hasFile: true } : { schema };
}

/** Adds the schema of `validateParams`. */
function addMergedSchema(inputs: Inputs, merged: Schema, coerce: readonly Param[], context: Context): void {
  if (hasBody(context)) {
    const body = describeBody(merged, context);
    addMergedFields(inputs, fieldsIn(body.schema, context.components), context, body);
    return;
  }
  const schema = context.convert(merged, 'input');
  addMergedFields(inputs, namedFields(schema, context, coerce), context);
  addOtherQueryValues(inputs, schema, context);
}

/** Adds the schemas of `validateRequest`. */
function addRequestSchemas(
  inputs: Inputs,
  { schemas = {}, coerce = [] }: RouteDescription,
  context: Context,
): void {
  const { params, query, headers, body } = schemas;
  const convert = (schema: Schema): JsonSchema => context.convert(schema, 'input');

  if (params) inputs.path.push(...namedFields(convert(params), context, coerce));
  if (query) {
    const schema = convert(query);
    inputs.query.push(...namedFields(schema, context, coerce));
    addOtherQueryValues(inputs, schema, context);
  }
  if (headers) inputs.header.push(...namedFields(convert(headers), context, coerce));
  if (body) inputs.bodies.push({ ...describeBody(body, context), required: !isOptional(body, 'input') });
}

export function inputsOf(context: Context): Inputs {
  const inputs: Inputs = { path: [], query: [], header: [], bodies: [] };
  for (const description of context.before) {
    const { spec, schemas, coerce = [] } = description;
    if (spec) addMergedFields(inputs, spec.map(fieldOfParam), context);
    addRequestSchemas(inputs, description, context);
    if (schemas?.merged) addMergedSchema(inputs, schemas.merged, coerce, context);
  }
  return inputs;
}
