import type { JsonSchema } from '../core/formats/json-schema';
import * as is from '../core/support/checks';
import { isRecord } from '../core/support/values';
import type { Components } from './components';
import type { Field } from './fields';

export type ParameterLocation = 'path' | 'query' | 'header';

/** How a client writes a value in a query. The `note` goes into the parameter's description. */
interface QueryStyle {
  readonly style?: string;
  readonly explode?: boolean;
  readonly note?: string;
}

const STYLE_BY_SEPARATOR: Readonly<Record<string, string | undefined>> = {
  ',': 'form',
  ' ': 'spaceDelimited',
  '|': 'pipeDelimited',
};

/** The values that a schema has for one keyword, through references and unions. */
function keywordValues(schema: JsonSchema, keyword: string, components: Components): unknown[] {
  const { [keyword]: ownValue, anyOf, oneOf } = components.resolve(schema);
  const branches = (anyOf ?? oneOf ?? []) as JsonSchema[];
  const branchValues = branches.flatMap((branch) => keywordValues(branch, keyword, components));
  return [ownValue, ...branchValues].flat();
}

function hasNestedItems(list: JsonSchema, components: Components): boolean {
  const { items } = components.resolve(list);
  if (!isRecord(items)) return false;
  const itemTypes = keywordValues(items, 'type', components);
  return itemTypes.includes('object') || itemTypes.includes('array');
}

function queryStyleOf({ name, schema, declared }: Field, components: Components): QueryStyle {
  const types = keywordValues(schema, 'type', components);
  if (types.includes('object')) return { style: 'deepObject', explode: true };
  if (!types.includes('array')) return {};
  if (hasNestedItems(schema, components)) {
    // OpenAPI has no style for a list of objects or lists. Its tools write one correctly with deepObject.
    return { style: 'deepObject', explode: true, note: `Number the items, as in \`${name}[0][key]=value\`.` };
  }
  const style = STYLE_BY_SEPARATOR[declared?.separator ?? ''];
  return style ? { style, explode: false } : {};
}

function aliasNoteOf({ declared }: Field): string | undefined {
  const aliases = declared?.names.slice(1) ?? [];
  if (aliases.length === 0) return undefined;
  const quoted = aliases.map((alias) => `\`${alias}\``);
  return `It may also be sent as ${quoted.join(' or ')}.`;
}

/** OpenAPI's Parameter Object for a field. */
export function parameterOf(field: Field, location: ParameterLocation, components: Components): object {
  const { name, schema, required } = field;
  const { note: styleNote, ...style } = location === 'query' ? queryStyleOf(field, components) : {};
  const ownDescription = keywordValues(schema, 'description', components).find(Boolean);
  const sentences = [ownDescription, styleNote, aliasNoteOf(field)].filter(is.string.test);
  return {
    name,
    in: location,
    description: sentences.join(' ') || undefined,
    deprecated: keywordValues(schema, 'deprecated', components).find(Boolean),
    required: required || location === 'path',
    ...style,
    schema,
  };
}
