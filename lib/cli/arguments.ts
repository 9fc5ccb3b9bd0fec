import { shorten } from '../core/support/values';

export interface CommandLine {
  readonly words: readonly string[];
  /** By name, with `'true'` for those in `flags`. Of repeated options the last counts. */
  readonly options: ReadonlyMap<string, string>;
  /** The values that a later one has replaced in `options`, in order. A list takes them all. */
  readonly earlier: readonly (readonly [name: string, value: string])[];
  /** The options that were given without a value. */
  readonly flags: ReadonlySet<string>;
  /** The first thing that is wrong. The rest is still read, since it may say how to print that. */
  readonly problem: string | undefined;
}

/** The options that the API knows by another name. */
const RENAMED = new Map([
  ['I', 'indent'],
  ['json-debug-g', 'debugFossilG'],
]);
const NEVER_HAS_VALUE = ['help', 'json-debug-g'];
const NEEDS_VALUE = ['json-input', 'indent', 'jsonp', 'requestId', 'authToken', 'command'];

interface Option {
  readonly name: string;
  readonly value: string | undefined;
}

/** A `CommandLine` while it is being read. */
interface Draft {
  words: string[];
  options: Map<string, string>;
  earlier: [name: string, value: string][];
  flags: Set<string>;
  problem: string | undefined;
}

/** A lone dash is standard input, and a dash before a number is its sign. */
function isOption(argument: string): boolean {
  return /^-(?!$|\.?\d)/.test(argument);
}

/** Reads `--name=value`, `--name value` or `--name`. In the second form it takes the value out of `remaining`. */
function takeOption(argument: string, remaining: string[]): Option {
  const [, typedName = '', attachedValue] = /^--?([^=]*)(?:=(.*))?$/s.exec(argument) ?? [];
  const name = RENAMED.get(typedName) ?? typedName;
  if (attachedValue !== undefined || NEVER_HAS_VALUE.includes(typedName))
    return { name, value: attachedValue };

  const [next] = remaining;
  if (next === undefined || isOption(next)) return { name, value: undefined };
  return { name, value: remaining.shift() };
}

function problemWith({ name, value }: Option, argument: string): string | undefined {
  if (name === '' || name.startsWith('-')) {
    const withoutValue = argument.replace(/=.*/s, '=');
    return `${shorten(withoutValue, 40)} is not an option; write --name`;
  }
  if (value === undefined && NEEDS_VALUE.includes(name)) return `${argument} needs a value`;
  return undefined;
}

function addOption({ options, earlier, flags }: Draft, { name, value }: Option): void {
  const previous = options.get(name);
  if (previous !== undefined && !flags.has(name)) earlier.push([name, previous]);
  options.set(name, value ?? 'true');
  if (value === undefined) flags.add(name);
  else flags.delete(name);
}

/** Splits arguments into command words and options. It never throws. */
export function parseArguments(argv: readonly string[]): CommandLine {
  const line: Draft = { words: [], options: new Map(), earlier: [], flags: new Set(), problem: undefined };
  const remaining = [...argv];

  while (remaining.length > 0) {
    const argument = remaining.shift() ?? '';
    if (argument === '--') {
      line.words.push(...remaining);
      break;
    }
    if (isOption(argument)) {
      const option = takeOption(argument, remaining);
      const problem = problemWith(option, argument);
      if (problem) line.problem ??= problem;
      else addOption(line, option);
    } else if (line.options.size === 0) {
      line.words.push(argument);
    } else {
      // The argument may be half of an unquoted password, so the message has only its position.
      const position = argv.length - remaining.length;
      line.problem ??= `Argument ${position} belongs to no option; command words come first`;
    }
  }
  return line;
}
