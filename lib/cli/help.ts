import { inspect } from 'node:util';
import type { Shape } from '../core/params/shape';
import type { Param } from '../core/params/spec';
import { shapeOf } from '../extensions/schemas/adapters';
import { takesOnlyFile } from '../extensions/schemas/files';
import { respondOptionsIn, type RouteDescription } from '../route-list';
import { commandsFor, type Command } from './commands';

const GENERAL_HELP = `General options:
  --NAME VALUE       a parameter; also -NAME VALUE and --NAME=VALUE; repeat it for a list
  --NAME             a boolean parameter that is true
  --json-input FILE  read the JSON body from FILE, or from standard input for -
  --indent N, -I N   0 for none, 1 for a tab (the default), more for that many spaces
  --jsonp NAME       print the answer as a call of NAME, if the API allows JSONP
  --json-debug-g     add the API's debugging data, if it has any
  --help             list the commands, or after a command its options
  --                 take the remaining arguments as words

The exit status is 0 for a success and 1 for an error.
`;

type Row = readonly [label: string, explanation: string];

/** Two aligned columns under a title, with each row once. Without rows it is empty. */
function formatTable(title: string, rows: readonly Row[]): string {
  if (rows.length === 0) return '';
  const width = Math.max(...rows.map(([label]) => label.length));
  const lines = rows.map(([label, explanation]) => `  ${label.padEnd(width)}  ${explanation}`.trimEnd());
  return `${title}:\n${[...new Set(lines)].join('\n')}\n\n`;
}

/** Names a schema's type, as in `list of int`. The items of an inner list are not named. */
function describeShape({ types = [], values = [], item, objects }: Shape, isInsideList = false): string {
  const names = [...values.map(String), ...types.map((type) => (type === 'own' ? 'value' : type))];
  if (item) names.push(isInsideList ? 'list' : `list of ${describeShape(item(0), true)}`);
  if (objects) names.push('object');
  return names.join('|') || 'value';
}

/** Names the type of an entry of `coerceParams`, or of a `coerce` option. */
function describeParam({ type, of: itemType, oneOf }: Param): string {
  if (oneOf) return oneOf.join('|');
  return type === 'array' ? `list of ${itemType ?? 'value'}` : type;
}

function optionRow(names: readonly string[], type: string, defaultValue: unknown, isRequired = false): Row {
  const facts = [type];
  if (isRequired) facts.push('required');
  if (defaultValue !== undefined && typeof defaultValue !== 'function') {
    facts.push(`default ${inspect(defaultValue, { breakLength: Infinity })}`);
  }
  const spellings = names.map((name) => (name.length > 1 ? `--${name}` : `-${name}`));
  return [spellings.join(', '), facts.join(', ')];
}

/** The row for a property of a schema. Where the schema takes any value, the `coerce` option may know the type. */
function propertyRow(name: string, shape: Shape, coerce: readonly Param[]): Row {
  const declared = coerce.find((param) => param.name === name);
  const type = declared && shape.open ? describeParam(declared) : describeShape(shape);
  return optionRow(declared?.names ?? [name], type, shape.defaultOf?.());
}

/** A file, or a list of files, cannot be given on the command line. */
function isFileField(shape: Shape): boolean {
  return takesOnlyFile(shape.item?.(0) ?? shape);
}

function optionRows({ spec = [], schemas = {}, coerce = [] }: RouteDescription): Row[] {
  const rows = spec.map((param) =>
    optionRow(param.names, describeParam(param), param.default, param.required),
  );
  for (const schema of [schemas.merged, schemas.query]) {
    if (!schema) continue;
    for (const object of shapeOf(schema).objects ?? []) {
      const names = object.names.filter((name) => !isFileField(object.shapeOf(name)));
      rows.push(...names.map((name) => propertyRow(name, object.shapeOf(name), coerce)));
    }
  }
  return rows;
}

function commandRow({ words, descriptions }: Command): Row {
  const { summary = '', deprecated } = respondOptionsIn(descriptions) ?? {};
  const takesBody = descriptions.some(({ schemas }) => schemas?.body);
  const usage = words.join(' ') + (takesBody ? ' --json-input FILE' : '');
  return [usage, deprecated ? `${summary} (deprecated)`.trim() : summary];
}

/** The description and the options of one command, which may have several routes. */
function commandDetails(routes: readonly Command[]): string {
  const descriptions = routes.flatMap((command) => command.descriptions);
  const paragraphs = descriptions.flatMap(({ answer }) =>
    answer?.description ? `${answer.description}\n\n` : [],
  );
  return [...new Set(paragraphs)].join('') + formatTable('Options', descriptions.flatMap(optionRows));
}

/** Lists the commands that these words name or begin, or else all. If they name just one, it has its options too. */
export function helpText(commands: readonly Command[], words: readonly string[]): string {
  const matching = words.length > 0 ? commandsFor(commands, words) : [];
  const listed = matching.length > 0 ? matching : commands;
  const isOneCommand = new Set(matching.map(({ name }) => name)).size === 1;
  return [
    'Arguments: COMMAND [WORD ...] [OPTION ...]\n\n',
    formatTable('Commands', listed.map(commandRow)),
    isOneCommand ? commandDetails(matching) : '',
    GENERAL_HELP,
  ].join('');
}
