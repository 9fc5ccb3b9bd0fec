import { inspect } from 'node:util';
import type { Shape } from '../core/params/shape';
import type { Param } from '../core/params/spec';
import { shapeOf } from '../extensions/schemas/adapters';
import { respondOptionsIn, type RouteDescription } from '../route-list';
import { commandsFor, type Command } from './commands';

const GENERAL = `General options:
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

type Row = readonly [left: string, right: string];

function table(title: string, given: readonly Row[]): string {
  const rows = [...new Map(given.map((row) => [row.join(), row])).values()];
  const width = Math.max(0, ...rows.map(([left]) => left.length));
  return rows.length === 0
    ? ''
    : `${title}:\n${rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`.trimEnd()).join('\n')}\n\n`;
}

function typeText({ types = [], values = [], item, objects }: Shape, depth = 0): string {
  const names = [...values.map(String), ...types.map((type) => (type === 'own' ? 'value' : type))];
  if (item) names.push(depth > 0 ? 'list' : `list of ${typeText(item(0), 1)}`);
  if (objects) names.push('object');
  return names.join('|') || 'value';
}

function optionRow(names: readonly string[], type: string, fallback: unknown, isRequired = false): Row {
  const isShown = fallback !== undefined && typeof fallback !== 'function';
  const facts = [
    type,
    ...(isRequired ? ['required'] : []),
    ...(isShown ? [`default ${inspect(fallback, { breakLength: Infinity })}`] : []),
  ];
  return [names.map((name) => (name.length > 1 ? `--${name}` : `-${name}`)).join(', '), facts.join(', ')];
}

function optionRows({ spec = [], schemas = {}, coerce = [] }: RouteDescription): Row[] {
  const declaredType = ({ type, of, oneOf }: Param): string =>
    oneOf?.join('|') ?? (type === 'array' ? `list of ${of ?? 'value'}` : type);
  const objects = [schemas.merged, schemas.query].flatMap(
    (schema) => (schema && shapeOf(schema).objects) ?? [],
  );
  return [
    ...spec.map((param) => optionRow(param.names, declaredType(param), param.default, param.required)),
    ...objects.flatMap(({ names, shapeOf }) =>
      names.map((name) => {
        const [shape, declared] = [shapeOf(name), coerce.find((param) => param.name === name)];
        const type = declared && shape.open ? declaredType(declared) : typeText(shape);
        return optionRow(declared?.names ?? [name], type, shape.defaultOf?.());
      }),
    ),
  ];
}

function commandRow({ words, descriptions }: Command): Row {
  const { summary = '', deprecated } = respondOptionsIn(descriptions) ?? {};
  const input = descriptions.some(({ schemas }) => schemas?.body) ? ' --json-input FILE' : '';
  return [words.join(' ') + input, deprecated ? `${summary} (deprecated)`.trim() : summary];
}

/** The commands that these words name or begin, with the options of the one that they name. With no words, all. */
export function helpText(all: readonly Command[], words: readonly string[]): string {
  const named = words.length > 0 ? commandsFor(all, words) : [];
  const isOne = named.length > 0 && named.every(({ name }) => name === named[0]?.name);
  const descriptions = isOne ? named.flatMap((command) => command.descriptions) : [];
  const texts = new Set(
    descriptions.flatMap(({ answer }) => (answer?.description ? `${answer.description}\n\n` : [])),
  );
  return [
    'Arguments: COMMAND [WORD ...] [OPTION ...]\n\n',
    table('Commands', (named.length > 0 ? named : all).map(commandRow)),
    ...texts,
    table('Options', descriptions.flatMap(optionRows)),
    GENERAL,
  ].join('');
}
