import type { JsonSchema } from '../formats/json-schema';
import { aString } from '../support/options';
import { isRecord } from '../support/values';
import type { Components } from './components';
import type { Field } from './fields';

export type Place = 'path' | 'query' | 'header';

const DELIMITED: Readonly<Record<string, string | undefined>> = {
  ',': 'form',
  ' ': 'spaceDelimited',
  '|': 'pipeDelimited',
};

/** What a schema says under one word, through references and unions. */
function saidBy(given: JsonSchema, word: string, components: Components): unknown[] {
  const { [word]: said, anyOf, oneOf } = components.resolve(given);
  return [
    said,
    ...((anyOf ?? oneOf ?? []) as JsonSchema[]).flatMap((branch) => saidBy(branch, word, components)),
  ].flat();
}

function styleOf(
  { name, schema, declared }: Field,
  components: Components,
): { style?: string; explode?: boolean; note?: string } {
  const types = saidBy(schema, 'type', components);
  if (types.includes('object')) return { style: 'deepObject', explode: true };
  if (!types.includes('array')) return {};
  const { items } = components.resolve(schema);
  if (
    isRecord(items) &&
    saidBy(items, 'type', components).some((type) => type === 'object' || type === 'array')
  ) {
    // OpenAPI has no style for this, and deepObject is what its tools write it with.
    return { style: 'deepObject', explode: true, note: `Number the items, as in \`${name}[0][key]=value\`.` };
  }
  const style = DELIMITED[declared?.separator ?? ''];
  return style ? { style, explode: false } : {};
}

export function parameterOf(field: Field, place: Place, components: Components): object {
  const { name, schema, required, declared } = field;
  const { note, ...style } = place === 'query' ? styleOf(field, components) : {};
  const aliases = declared?.names.slice(1).map((alias) => `\`${alias}\``) ?? [];
  const notes = [
    saidBy(schema, 'description', components).find(Boolean),
    note,
    aliases.length > 0 && `It may also be sent as ${aliases.join(' or ')}.`,
  ];
  const description = notes.filter(aString.test).join(' ') || undefined;
  const deprecated = saidBy(schema, 'deprecated', components).find(Boolean);
  return {
    name,
    in: place,
    description,
    deprecated,
    required: required || place === 'path',
    ...style,
    schema,
  };
}
