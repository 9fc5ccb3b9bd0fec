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

const RENAMED = new Map([
  ['I', 'indent'],
  ['json-debug-g', 'debugFossilG'],
]);
const NEVER_HAS_VALUE = ['help', 'json-debug-g'];
const NEEDS_VALUE = ['json-input', 'indent', 'jsonp', 'requestId', 'authToken', 'command'];

/** A lone dash is standard input, and a dash before a number is its sign. */
function isOption(argument: string): boolean {
  return /^-(?!$|\.?\d)/.test(argument);
}

/** Splits arguments into command words and options. It never throws. */
export function parseArguments(argv: readonly string[]): CommandLine {
  const words: string[] = [];
  const options = new Map<string, string>();
  const flags = new Set<string>();
  const earlier: [string, string][] = [];
  const problems: string[] = [];

  const rest = [...argv];
  for (let argument = rest.shift(); argument !== undefined; argument = rest.shift()) {
    if (argument === '--') {
      words.push(...rest.splice(0));
    } else if (!isOption(argument)) {
      // The argument may be half of an unquoted password, so it is not repeated.
      if (options.size === 0) words.push(argument);
      else
        problems.push(`Argument ${argv.length - rest.length} belongs to no option; command words come first`);
    } else {
      const [, written = '', attached] = /^--?([^=]*)(?:=(.*))?$/s.exec(argument) ?? [];
      const name = RENAMED.get(written) ?? written;
      const takesNext =
        attached === undefined && !NEVER_HAS_VALUE.includes(written) && !isOption(rest[0] ?? '--');
      const value = takesNext ? rest.shift() : attached;
      if (name === '' || name.startsWith('-')) {
        problems.push(`${shorten(argument.replace(/=.*/s, '='), 40)} is not an option; write --name`);
      } else if (value === undefined && NEEDS_VALUE.includes(name)) {
        problems.push(`${argument} needs a value`);
      } else {
        const replaced = flags.has(name) ? undefined : options.get(name);
        if (replaced !== undefined) earlier.push([name, replaced]);
        options.set(name, value ?? 'true');
        if (value === undefined) flags.add(name);
        else flags.delete(name);
      }
    }
  }
  return { words, options, earlier, flags, problem: problems[0] };
}
