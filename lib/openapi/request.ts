import type { Template } from '../core/express/path-templates';
import { INTEGER, objectSchema, STRING, type JsonSchema } from '../core/formats/json-schema';
import type { Param } from '../core/params/spec';
import { isRecord } from '../core/support/values';
import type { Schema } from '../extensions/schemas/adapter';
import { isOptional } from '../extensions/schemas/adapters';
import { envelopeAt, hasBody, type Context } from './context';
import {
  fieldsIn,
  objectOfFields,
  parameterOf,
  specField,
  type Field,
  type ParameterLocation,
} from './fields';

interface Inputs extends Record<ParameterLocation, Field[]> {
  readonly bodies: { readonly schema: JsonSchema; readonly required: boolean }[];
  /** The parameters that stand for query names of the caller's choosing. */
  readonly loose: object[];
}

/** A schema for a path, a query or the headers has to say which names it takes. */
function namedFields(schema: JsonSchema, { components }: Context, coerce: readonly Param[]): Field[] {
  const fields = fieldsIn(schema, components);
  if (fields.length === 0 && components.resolve(schema).type !== 'object') {
    throw new Error(
      'a schema for parameters must be an object; use validateRequest({ body }) for any other body',
    );
  }
  return fields.map((field) => ({ ...field, declared: coerce.find(({ name }) => name === field.name) }));
}

/** A record takes names of the caller's choosing, which OpenAPI writes as one object that is spread out. */
function restOfQuery(schema: JsonSchema, { components }: Context): object[] {
  const rest = components.resolve(schema).additionalProperties;
  if (!isRecord(rest) || Object.keys(rest).length === 0) return [];
  const others = { type: 'object', additionalProperties: rest };
  return [{ name: 'others', in: 'query', style: 'form', explode: true, schema: others }];
}

/** Merged parameters may come anywhere. They are shown where a client would put them for this method. */
function addMerged(inputs: Inputs, fields: readonly Field[], context: Context, whole?: JsonSchema): void {
  const inPath = fields.filter(({ name }) => pathNames(context.path).includes(name));
  const others = fields.filter((field) => !inPath.includes(field));
  inputs.path.push(...inPath);
  const required = others.some((field) => field.required);
  if (!hasBody(context)) inputs.query.push(...others);
  else if (whole && inPath.length === 0)
    inputs.bodies.push({ schema: whole, required: required || fields.length === 0 });
  else if (others.length > 0) inputs.bodies.push({ schema: objectOfFields(others), required });
}

function pathNames(path: Template): string[] {
  return Array.from(path.matchAll(/\{\*?([^{}*]*)\}/g), ([, name = '']) => name);
}

function inputsOf(context: Context): Inputs {
  const { components } = context;
  const inputs: Inputs = { path: [], query: [], header: [], bodies: [], loose: [] };
  const convert = (schema: Schema): JsonSchema => context.convert(schema, 'input');

  for (const { spec, schemas = {}, coerce = [] } of context.before) {
    const { merged, params, query, headers, body } = schemas;
    if (spec) addMerged(inputs, spec.map(specField), context);
    if (params) inputs.path.push(...namedFields(convert(params), context, coerce));
    if (query) {
      const whole = convert(query);
      inputs.query.push(...namedFields(whole, context, coerce));
      inputs.loose.push(...restOfQuery(whole, context));
    }
    if (headers) inputs.header.push(...namedFields(convert(headers), context, coerce));
    if (body) inputs.bodies.push({ schema: convert(body), required: !isOptional(body, 'input') });
    if (merged) {
      const whole = convert(merged);
      const fields = hasBody(context) ? fieldsIn(whole, components) : namedFields(whole, context, coerce);
      addMerged(inputs, fields, context, whole);
      if (!hasBody(context)) inputs.loose.push(...restOfQuery(whole, context));
    }
  }
  return inputs;
}

function requestBodyOf(bodies: Inputs['bodies'], context: Context): object | undefined {
  const envelope = envelopeAt(context);
  const [first] = bodies;
  if (['get', 'head'].includes(context.method) || !(first ?? (envelope?.required && hasBody(context))))
    return undefined;

  const payload = bodies.length > 1 ? { allOf: bodies.map(({ schema }) => schema) } : first?.schema;
  const isNeeded = bodies.some(({ required }) => required);
  const fields = { payload: payload ?? {}, requestId: {}, authToken: STRING, indent: INTEGER };
  const schema = envelope ? objectSchema(isNeeded ? { payload } : {}, fields) : payload;
  return {
    required: isNeeded || Boolean(envelope?.required && hasBody(context)),
    content: { 'application/json': { schema } },
  };
}

/** OpenAPI writes a list in a path with commas, but a route splits it only where `separator` says so. */
function segmentSchema({ schema, declared }: Field, isWild: boolean, { components }: Context): JsonSchema {
  const { type, items = STRING } = components.resolve(schema);
  if (type !== 'array' || declared?.separator === ',') return schema;
  return isWild || declared?.separator ? STRING : (items as JsonSchema);
}

/** The `parameters` and the `requestBody` of an operation. */
export function describeRequest(context: Context): object {
  const inputs = inputsOf(context);
  const path = pathNames(context.path).map((name): Field => {
    const field = inputs.path.findLast((one) => one.name === name) ?? {
      name,
      schema: STRING,
      required: true,
    };
    const isWild = context.path.includes(`{*${name}}`);
    const schema = segmentSchema(field, isWild, context);
    return {
      ...field,
      schema: isWild ? { description: 'The rest of the path, which may have slashes.', ...schema } : schema,
    };
  });
  const parameters = Object.entries({ path, query: inputs.query, header: inputs.header }).flatMap(
    ([place, fields]) =>
      [...new Map(fields.map((field) => [field.name, field])).values()].map((field) =>
        parameterOf(field, place as ParameterLocation, context.components),
      ),
  );
  parameters.push(...inputs.loose.slice(-1));
  return {
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: requestBodyOf(inputs.bodies, context),
  };
}
