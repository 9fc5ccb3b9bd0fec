// Leans on the path syntax of Express 4 and 5, and on the pattern that Express 4 compiles a mount's path into.

import { matchOf, type Layer } from './route-table';

/**
 * A path with `{name}` for each parameter and `{*name}` for each wildcard, and no slash at its end. The root is
 * empty. An optional part makes two templates.
 */
export type Template = string;

const TOKEN_5 = /\\(.)|([:*])(?:([$\p{ID_Continue}]+)|"([^"]*)")|./gsu;

function templates5(pattern: string): Template[] {
  const enclosing: Template[][] = [];
  let templates = [''];
  for (const [token, escaped, sign, name, quoted] of pattern.matchAll(TOKEN_5)) {
    if (token === '{') {
      enclosing.push(templates);
    } else if (token === '}') {
      templates = [...(enclosing.pop() ?? []), ...templates];
    } else {
      const text = sign ? `{${sign === '*' ? '*' : ''}${name ?? quoted ?? ''}}` : (escaped ?? token);
      templates = templates.map((start) => start + text);
    }
  }
  return templates;
}

const TOKEN_4 = /([/.]?):(\w+)(\([^()]*\))?(\?)?|./gs;

/** Undefined for a path that uses the syntax of regular expressions outside a parameter. */
function templates4(pattern: string): Template[] | undefined {
  let templates = [''];
  let unnamed = 0;
  for (const [token, lead = '', name, expression = '', optional] of pattern.matchAll(TOKEN_4)) {
    if (/^[?+()[\]\\|^${}]$/.test(token)) return undefined;
    const isWild = /^\(\.?[*+]/.test(expression);
    const text = name ? `${lead}{${isWild ? '*' : ''}${name}}` : token === '*' ? `{*${unnamed++}}` : token;
    templates = [...(optional ? templates : []), ...templates.map((start) => start + text)];
  }
  return templates;
}

/** The templates for a path, or for an array of them, as it was given to a router. Undefined if one has none. */
export function templatesOf(path: unknown, layer: Layer): Template[] | undefined {
  const parse = layer.regexp ? templates4 : templates5;
  const all = [path].flat(Infinity).map((one) => (typeof one === 'string' ? parse(one) : undefined));
  return all.every((templates) => templates !== undefined)
    ? all.flat().map((one) => one.replace(/\/+$/, ''))
    : undefined;
}

/** Express 4 keeps only a mount's pattern, from which a path of plain segments and parameters can be read back. */
function recoverPaths({ regexp, keys = [] }: Layer): string[] {
  const names = keys.map(({ name }) => name);
  return (regexp?.source ?? '')
    .split('\\/?(?=\\/|$)')
    .slice(0, -1)
    .map((source) =>
      source
        .replace(/^\|?\^/, '')
        .replace(
          /\(\?:(\\\/)?\(\[\^\\?\/\]\+\?\)\)/g,
          (_group, slash = '') => `${String(slash)}:${String(names.shift())}`,
        )
        .replace(/\\([/.-])/g, '$1'),
    );
}

/** Whether a layer takes just this path, whatever its parameters are. */
export function isMountedAt(layer: Layer, path: unknown): boolean {
  const samples = templatesOf(path, layer)?.flatMap((template) =>
    ['1', '2'].map((value) => template.replace(/\{.*?\}/g, value)),
  );
  return (
    Boolean(samples?.length) &&
    samples?.every((sample) => matchOf(layer, sample || '/')?.path?.replace(/\/$/, '') === sample) === true
  );
}

/** Where a middleware is mounted. Where the router hides that, it is the one of the `named` paths that fits. */
export function mountTemplates(layer: Layer, named: readonly string[]): Template[] | undefined {
  if (layer.rawPath !== undefined) return templatesOf(layer.rawPath, layer);
  // Of the names that fit, one with parameters says more than one that only happens to match them.
  const byParameters = named.toSorted((one, other) => other.split(':').length - one.split(':').length);
  const path = [recoverPaths(layer), ...byParameters, '/'].find((candidate) => isMountedAt(layer, candidate));
  return templatesOf(path, layer);
}

/** Whether every request for `path` starts with `prefix`, or is one for `prefix` itself if it must be `whole`. */
export function covers(prefix: Template, path: Template, whole = false): boolean {
  const [wanted, actual] = [prefix.toLowerCase().split('/'), path.toLowerCase().split('/')];
  const fits = wanted.every((segment, at) =>
    segment.startsWith('{') ? at < actual.length : segment === actual[at],
  );
  return fits && (!whole || wanted.length === actual.length || prefix.includes('{*'));
}
