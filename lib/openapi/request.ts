import { INTEGER, objectSchema, STRING, type JsonSchema } from '../core/formats/json-schema';
import { hasBody, requestEnvelopeOf, type Context } from './context';
import type { Field } from './fields';
import { inputsOf, parameterNamesIn, type Body, type Inputs } from './inputs';
import { parameterOf, type ParameterLocation } from './parameters';
import { uniqueBy } from './unique';
import { isUploadByHand, MULTIPART, multipartOf, requiresFile, withoutFiles } from './uploads';

function requestEnvelopeSchema(payload: JsonSchema | undefined, needsPayload: boolean): JsonSchema {
  const properties = { payload: payload ?? {}, requestId: {}, authToken: STRING, indent: INTEGER };
  return objectSchema(needsPayload ? { payload } : {}, properties);
}

function requestBodyOf(bodies: readonly Body[], context: Context): object | undefined {
  if (context.method === 'get' || context.method === 'head') return undefined;
  const envelope = requestEnvelopeOf(context);
  const needsEnvelope = Boolean(envelope?.required) && hasBody(context);
  if (bodies.length === 0 && !needsEnvelope) return undefined;

  const schemas = bodies.map(({ schema }) => schema);
  const payload = schemas.length > 1 ? { allOf: schemas } : schemas[0];
  const needsPayload = bodies.some(({ required }) => required);
  const required = needsPayload || needsEnvelope;
  const asJson = (schema: JsonSchema | undefined): object => ({
    'application/json': { schema: envelope ? requestEnvelopeSchema(schema, needsPayload) : schema },
  });

  const { components } = context;
  const hasFile = payload !== undefined && bodies.some((body) => body.hasFile);
  if (!hasFile) return { required, content: isUploadByHand(context) ? {} : asJson(payload) };

  // A form has no envelope around it, so it cannot be sent where one is required.
  const asForm = { [MULTIPART]: multipartOf(payload, components) };
  if (requiresFile(payload, components) || isUploadByHand(context)) return { required, content: asForm };
  const json = asJson(withoutFiles(payload, components));
  return { required, content: needsEnvelope ? json : { ...asForm, ...json } };
}

/** OpenAPI writes a list in a path with commas, but a route splits it only at its declared `separator`. */
function segmentSchema(
  { schema, declared }: Field,
  isWildcard: boolean,
  { components }: Context,
): JsonSchema {
  const { type, items = STRING } = components.resolve(schema);
  if (type !== 'array' || declared?.separator === ',') return schema;
  if (isWildcard || declared?.separator) return STRING;
  return items as JsonSchema;
}

/** The field for one parameter of the route's path. One that no validator names is a string. */
function pathField(name: string, validated: readonly Field[], context: Context): Field {
  const field = validated.findLast((candidate) => candidate.name === name) ?? {
    name,
    schema: STRING,
    required: true,
  };
  const isWildcard = context.path.includes(`{*${name}}`);
  const schema = segmentSchema(field, isWildcard, context);
  if (!isWildcard) return { ...field, schema };
  return { ...field, schema: { description: 'The rest of the path, which may have slashes.', ...schema } };
}

/** OpenAPI writes query names of the caller's choosing as one object parameter that is spread out. */
function otherQueryParameter(values: JsonSchema): object {
  const schema = { type: 'object', additionalProperties: values };
  return { name: 'others', in: 'query', style: 'form', explode: true, schema };
}

function parametersOf(inputs: Inputs, context: Context): object[] {
  function describe(fields: readonly Field[], location: ParameterLocation): object[] {
    return uniqueBy(fields, ({ name }) => name).map((field) =>
      parameterOf(field, location, context.components),
    );
  }

  const pathFields = parameterNamesIn(context.path).map((name) => pathField(name, inputs.path, context));
  const parameters = [
    ...describe(pathFields, 'path'),
    ...describe(inputs.query, 'query'),
    ...describe(inputs.header, 'header'),
  ];
  if (inputs.otherQueryValues) parameters.push(otherQueryParameter(inputs.otherQueryValues));
  return parameters;
}

/** The `parameters` and the `requestBody` of an operation. */
export function describeRequest(context: Context): object {
  const inputs = inputsOf(context);
  const parameters = parametersOf(inputs, context);
  return {
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: requestBodyOf(inputs.bodies, context),
  };
}
