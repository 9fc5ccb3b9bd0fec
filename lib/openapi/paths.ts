import { covers } from '../core/express/path-templates';
import { safeGet } from '../core/support/values';
import type { Context } from './context';
import { describeOperation, type Defaults, type RoutesById } from './operation';

type Paths = Record<string, Record<string, object>>;

/** Turns `/books/{id}` into `/books/{}`. To OpenAPI, paths that differ only in those names are the same. */
function withoutNames(path: string): string {
  return path.replace(/\{[^{}]*\}/g, '{}');
}

function checkBelowBasePath({ path }: Context, basePath: string): void {
  if (covers(basePath, path)) return;
  throw new Error(`it is not below the basePath ${basePath}; leave it out with the omit option`);
}

/** Remembers how a path names its parameters, and throws if an earlier route named them differently. */
function claimSpelling(path: string, spellings: Map<string, string>): void {
  const earlier = spellings.get(withoutNames(path)) ?? path;
  if (earlier !== path) {
    throw new Error(`OpenAPI takes it for the same path as ${earlier}; give their parameters the same names`);
  }
  spellings.set(withoutNames(path), path);
}

/** The `paths` of a document. Of two routes for one method and path it shows the first, as that one responds. */
export function describePaths(
  contexts: readonly Context[],
  basePath: string,
  defaults: Defaults | undefined,
): Paths {
  const paths: Paths = {};
  const spellings = new Map<string, string>();
  const routesById: RoutesById = new Map();

  for (const context of contexts) {
    const { method, path } = context.endpoint;
    try {
      checkBelowBasePath(context, basePath);
      claimSpelling(path, spellings);
      paths[path] ??= {};
      paths[path][context.method] ??= describeOperation(context, routesById, defaults);
    } catch (cause) {
      throw new TypeError(`openApi: ${method} ${path}: ${String(safeGet(cause, 'message'))}`, { cause });
    }
  }
  return paths;
}

/** How the document would write a key that may have Express's syntax, other parameter names or the base path. */
function documentSpellingOf(key: string, paths: readonly string[], basePath: string): string {
  const withBraces = key.replace(/\/[:*](\w+)/g, '/{$1}');
  const matchesKey = (path: string): boolean => withoutNames(path) === withoutNames(withBraces);
  return paths.find((path) => matchesKey(path) || matchesKey(basePath + path)) ?? withBraces;
}

/** A key of the `paths` option may add a path. This throws for one that means a route, but is spelt differently. */
export function checkPathKeys(keys: readonly string[], paths: readonly string[], basePath: string): void {
  for (const key of keys) {
    if (paths.includes(key)) continue;
    const spelling = documentSpellingOf(key, paths, basePath);
    if (spelling !== key) {
      throw new TypeError(`openApi: paths has the key ${key}; write it as the document does, ${spelling}`);
    }
  }
}
