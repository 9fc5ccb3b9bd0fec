// Relies on the path syntax of Express 4 and 5, and on the regular expression that Express 4 compiles a mount's path into.

import { matchOf, type Layer } from './route-table';

/**
 * A path with `{name}` for each parameter and `{*name}` for each wildcard, and no slash at its end. The root is
 * empty. An optional part makes two templates.
 */
export type Template = string;

const placeholder = (name: string, isWildcard: boolean): string => `{${isWildcard ? '*' : ''}${name}}`;

const appendToEach = (templates: readonly Template[], text: string): Template[] =>
  templates.map((template) => template + text);

/** An escaped character, a parameter or a wildcard with a plain or a quoted name, or any other character. */
const EXPRESS_5_TOKEN = /\\(.)|([:*])(?:([$\p{ID_Continue}]+)|"([^"]*)")|./gsu;

function templatesInExpress5(path: string): Template[] {
  /** For each open brace, the templates as they were before that optional part. */
  const withoutOptional: Template[][] = [];
  let templates = [''];
  for (const [token, escaped, sign, name, quotedName] of path.matchAll(EXPRESS_5_TOKEN)) {
    if (token === '{') withoutOptional.push(templates);
    else if (token === '}') templates = [...(withoutOptional.pop() ?? []), ...templates];
    else if (sign) templates = appendToEach(templates, placeholder(name ?? quotedName ?? '', sign === '*'));
    else templates = appendToEach(templates, escaped ?? token);
  }
  return templates;
}

/** A parameter with the slash or dot before it, its regular expression and its question mark, or any other character. */
const EXPRESS_4_TOKEN = /([/.]?):(\w+)(\([^()]*\))?(\?)?|./gs;

const REGEXP_SYNTAX = /^[?+()[\]\\|^${}]$/;

/** Undefined for a path that uses the syntax of regular expressions outside a parameter. */
function templatesInExpress4(path: string): Template[] | undefined {
  let templates = [''];
  let wildcardCount = 0;
  for (const [token, separator = '', name, expression = '', questionMark] of path.matchAll(EXPRESS_4_TOKEN)) {
    if (REGEXP_SYNTAX.test(token)) return undefined;
    if (name) {
      const takesSlashes = /^\(\.?[*+]/.test(expression);
      const withParameter = appendToEach(templates, separator + placeholder(name, takesSlashes));
      templates = questionMark ? [...templates, ...withParameter] : withParameter;
    } else if (token === '*') {
      templates = appendToEach(templates, placeholder(String(wildcardCount), true));
      wildcardCount += 1;
    } else {
      templates = appendToEach(templates, token);
    }
  }
  return templates;
}

function withoutFinalSlashes(template: Template): Template {
  return template.endsWith('/') ? withoutFinalSlashes(template.slice(0, -1)) : template;
}

/** The templates for a path, or for an array of them, as it was given to a router. Undefined if one has none. */
export function templatesOf(path: unknown, layer: Layer): Template[] | undefined {
  const isExpress4 = layer.regexp !== undefined;
  const parse = isExpress4 ? templatesInExpress4 : templatesInExpress5;
  const parsed = [path].flat(Infinity).map((own) => (typeof own === 'string' ? parse(own) : undefined));
  if (!parsed.every((templates) => templates !== undefined)) return undefined;
  return parsed.flat().map(withoutFinalSlashes);
}

/** What Express 4 puts after each path in the regular expression of a mount. */
const END_OF_MOUNT = '\\/?(?=\\/|$)';

/** What it makes of a parameter, with or without the slash before it. */
const COMPILED_PARAMETER = /\(\?:(\\\/)?\(\[\^\\?\/\]\+\?\)\)/g;

/** Express 4 keeps only a mount's regular expression, from which paths of plain words and parameters can be read back. */
function pathsInRegExp({ regexp, keys = [] }: Layer): string[] {
  const names = keys.map(({ name }) => String(name));
  const sources = (regexp?.source ?? '').split(END_OF_MOUNT).slice(0, -1);
  return sources.map((source) =>
    source
      .replace(/^\|?\^/, '')
      .replace(
        COMPILED_PARAMETER,
        (_group, slash: string | undefined) => `${slash ?? ''}:${String(names.shift())}`,
      )
      .replace(/\\([/.-])/g, '$1'),
  );
}

function takesWhole(layer: Layer, path: string): boolean {
  return matchOf(layer, path || '/')?.path?.replace(/\/$/, '') === path;
}

/** Whether a layer takes just this path. Each parameter is tried with two values, so that no fixed word passes for it. */
export function isMountedAt(layer: Layer, path: unknown): boolean {
  const templates = templatesOf(path, layer) ?? [];
  const samples = templates.flatMap((template) =>
    ['1', '2'].map((value) => template.replace(/\{[^{}]*\}/g, value)),
  );
  return samples.length > 0 && samples.every((sample) => takesWhole(layer, sample));
}

const parameterCount = (path: string): number => path.split(':').length - 1;

/** Where a middleware is mounted. Where the router hides that, it is the one of the `namedPaths` that fits. */
export function mountTemplates(layer: Layer, namedPaths: readonly string[]): Template[] | undefined {
  if (layer.rawPath !== undefined) return templatesOf(layer.rawPath, layer);
  // Of the paths that fit, one with parameters says more than one that only happens to match them.
  const mostParametersFirst = namedPaths.toSorted(
    (first, second) => parameterCount(second) - parameterCount(first),
  );
  const candidates = [pathsInRegExp(layer), ...mostParametersFirst, '/'];
  return templatesOf(
    candidates.find((candidate) => isMountedAt(layer, candidate)),
    layer,
  );
}

/** Whether every request for `path` starts with `prefix`. With `isWhole`, it has to be a request for `prefix` itself. */
export function covers(prefix: Template, path: Template, isWhole = false): boolean {
  const wanted = prefix.toLowerCase().split('/');
  const actual = path.toLowerCase().split('/');
  const startsWithPrefix = wanted.every((segment, index) =>
    segment.startsWith('{') ? index < actual.length : segment === actual[index],
  );
  if (!startsWithPrefix || !isWhole) return startsWithPrefix;
  return wanted.length === actual.length || prefix.includes('{*');
}
