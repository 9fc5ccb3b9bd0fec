// Describes a body that has files. A client can send those only as `multipart/form-data`.

import type { JsonSchema } from '../core/formats/json-schema';
import { propertyShape, type Shape } from '../core/params/shape';
import { isRecord, mapValues, valueAt } from '../core/support/values';
import { takesOnlyFile } from '../extensions/schemas/files';
import { NATIVE } from '../extensions/schemas/json-schema';
import { respondOptionsIn } from '../route-list';
import type { Components } from './components';
import type { Context } from './context';
import { fieldsIn } from './fields';
import { withJsonSchemas } from './overlay';

export const MULTIPART = 'multipart/form-data';

interface Keywords {
  readonly type?: unknown;
  readonly format?: unknown;
  readonly contentMediaType?: string;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  readonly items?: JsonSchema;
  readonly allOf?: readonly JsonSchema[];
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
}

/** The keywords of a schema or of the one that it refers to. One that is inside itself has none, which ends a walk. */
function keywordsOf(schema: JsonSchema, components: Components, above: readonly Keywords[]): Keywords {
  const keywords = isRecord(schema) ? components.resolve(schema) : {};
  const isInsideItself = above.some(({ properties, items, anyOf, oneOf, allOf }) =>
    [properties, items, anyOf, oneOf, allOf].some((part) => part && Object.values(keywords).includes(part)),
  );
  return isInsideItself ? {} : keywords;
}

/** Whether no value without a file fits the schema. */
export function requiresFile(schema: JsonSchema, components: Components, above: Keywords[] = []): boolean {
  const keywords = keywordsOf(schema, components, above);
  if (keywords.format === 'binary') return true;
  const { properties = {}, required = [], items, allOf = [], anyOf, oneOf } = keywords;
  const needsOne = (inner: JsonSchema): boolean => requiresFile(inner, components, [...above, keywords]);
  const requiredParts = [...required.map((name) => properties[name]), ...allOf, items].filter(isRecord);
  const branches = anyOf ?? oneOf ?? [];
  return requiredParts.some(needsOne) || (branches.length > 0 && branches.every(needsOne));
}

/** Fills in the files that an app's converter has left open. */
export function withFileSchemas(schema: JsonSchema, shape: Shape | undefined): JsonSchema {
  if (!shape || !isRecord(schema)) return schema;
  const { type, properties, items, anyOf, description } = schema as Keywords & JsonSchema;
  const isLeftOpen = !schema.$ref && !anyOf && type !== 'string';
  if (isLeftOpen && takesOnlyFile(shape)) return { ...NATIVE.file, description };
  if (items) return { ...schema, items: withFileSchemas(items, shape.item?.(0)) };
  if (!properties) return schema;
  const fillProperty = (inner: JsonSchema, name: string): JsonSchema =>
    withFileSchemas(inner, propertyShape(shape.objects ?? [], name));
  return { ...schema, properties: mapValues(properties, fillProperty) };
}

/** The schema of the same body as JSON, which lacks the properties that can only be files. */
export function withoutFiles(schema: JsonSchema, components: Components, above: Keywords[] = []): JsonSchema {
  const keywords = keywordsOf(schema, components, above);
  const { properties, items, allOf, anyOf, oneOf } = keywords;
  const fitsJson = (inner: JsonSchema): boolean => !requiresFile(inner, components);
  const strip = (inner: JsonSchema): JsonSchema => withoutFiles(inner, components, [...above, keywords]);
  const keptProperties = Object.entries(properties ?? {}).filter(([, inner]) => fitsJson(inner));
  const stripped = {
    ...keywords,
    properties: properties && mapValues(Object.fromEntries(keptProperties), strip),
    items: items && strip(items),
    allOf: allOf?.map(strip),
    anyOf: anyOf?.filter(fitsJson).map(strip),
    oneOf: oneOf?.filter(fitsJson).map(strip),
  };
  // A schema without files stays as it is, so that a reference keeps its name.
  return JSON.stringify(stripped) === JSON.stringify(keywords) ? schema : stripped;
}

/** The schemas that describe one part of a form: a property's own, its branches and its items. */
function schemasOfPart(schema: JsonSchema, components: Components, above: Keywords[] = []): Keywords[] {
  const keywords = keywordsOf(schema, components, above);
  const { items, allOf = [], anyOf = [], oneOf = [] } = keywords;
  const inner = [...(items ? [items] : []), ...allOf, ...anyOf, ...oneOf];
  return [keywords, ...inner.flatMap((part) => schemasOfPart(part, components, [...above, keywords]))];
}

function encodingOf(property: JsonSchema, components: Components): object | undefined {
  const schemas = schemasOfPart(property, components);
  // By OpenAPI's default a client would send an object as JSON, which is not read inside a form.
  if (schemas.some(({ type }) => type === 'object')) return { style: 'deepObject', explode: true };
  const types = new Set(schemas.flatMap(({ contentMediaType }) => contentMediaType ?? []));
  return types.size > 0 ? { contentType: [...types].join(', ') } : undefined;
}

/** OpenAPI's Media Type Object for a form with files. */
export function multipartOf(schema: JsonSchema, components: Components): object {
  const encodings = fieldsIn(schema, components)
    .map((field) => [field.name, encodingOf(field.schema, components)] as const)
    .filter(([, encoding]) => encoding);
  return { schema, encoding: encodings.length > 0 ? Object.fromEntries(encodings) : undefined };
}

/** Whether the app has described the body by hand, as a form that requires a file, and has said nothing of JSON. */
export function isUploadByHand({ before, convert, components }: Context): boolean {
  const contents = [...before, respondOptionsIn(before)]
    .map((description) => valueAt(description?.openapi, ['requestBody', 'content']))
    .filter(isRecord);
  if (contents.some((content) => content['application/json'])) return false;
  return contents.some((content) => {
    const schema = withJsonSchemas(valueAt(content, [MULTIPART, 'schema']), convert);
    return isRecord(schema) && requiresFile(schema, components);
  });
}
