import type { Application, Router } from 'express';
import { covers } from '../core/express/path-templates';
import { layersOf } from '../core/express/route-table';
import * as is from '../core/support/checks';
import { checkOptions, checkValue } from '../core/support/options';
import { mapValues, safeGet } from '../core/support/values';
import { listRoutes, type Gap } from '../route-list';
import { Components } from './components';
import type { Context, MethodAndPath } from './context';
import { convertSchema } from './convert-schema';
import { overlay, withJsonSchemas } from './overlay';
import { checkPathKeys, describePaths } from './paths';
import { guardTheRest } from './security';

export interface OpenApiOptions {
  info: { title: string; version: string; [member: string]: unknown };
  /** The sub-apps, and the paths of mounts, that Express does not show. The error for one says when it is needed. */
  mounts?: readonly (string | Application)[];
  /** Leaves a route out. The method is in upper case, and the path as the document would have it. */
  omit?: (route: { method: string; path: string }) => boolean;
  /** Gives the part of an Operation Object that lies under what a route says, such as its tags or an id. */
  defaults?: (route: { method: string; path: string }) => object | undefined;
  /** Is taken off the front of each path, for a `servers` URL that ends with it. Default: none. */
  basePath?: string;
  /** Converts a schema that has no Standard JSON Schema, by its own library's converter. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the app knows which library its schemas are from
  toJsonSchema?: (schema: any, side: 'input' | 'output') => object | undefined;
  /** Any other member goes into the document. `paths` and `components` are merged with what the routes say. */
  [member: string]: unknown;
}

export interface OpenApiDocument {
  openapi: string;
  info: OpenApiOptions['info'];
  paths: Record<string, Record<string, object>>;
  [member: string]: unknown;
}

const aRouterOrApp: is.Check = {
  expected: 'an Express app or router',
  test: (value) => layersOf(value) !== undefined,
};
const MEMBER = /^(?:jsonSchemaDialect|servers|paths|webhooks|components|security|tags|externalDocs|x-.*)$/;

const checks = {
  info: {
    expected: 'an object with a title and a version',
    test: (value) => is.name.test(safeGet(value, 'title')) && is.name.test(safeGet(value, 'version')),
  },
  mounts: is.listOf(
    (mount) => is.name.test(mount) || aRouterOrApp.test(mount),
    'an array of paths and sub-apps',
  ),
  omit: is.func,
  defaults: is.func,
  basePath: is.matching(/^\/[^:*{]*$/, "a path without parameters, such as '/api'"),
  toJsonSchema: is.func,
} satisfies Record<string, is.Check>;

const ADVICE: Readonly<Record<Gap['kind'], (path: string) => string>> = {
  'sub-app': (path) =>
    `Express hides the routes of a sub-app at or below ${path}; list that app in the mounts option`,
  mount: (path) =>
    `Express hides the path of a mount below ${path}; list it in the mounts option, as it is given to use()`,
  route: (path) =>
    `${path} has a regular expression, which OpenAPI cannot say; use a plain path, or the omit option`,
};

/** A route's path as the document has it. */
function documentPath(template: string, basePath: string): string {
  const path = basePath && covers(basePath, template) ? template.slice(basePath.length) : template;
  return path.replaceAll('{*', '{') || '/';
}

/**
 * An OpenAPI 3.1 document for the routes that are inside a preset or use one of this library's middlewares.
 * Call it once all routes are mounted. It throws for what it cannot describe.
 *
 * @example
 * const document = openApi(app, { info: { title: 'Books', version: '1.0.0' } });
 */
export function openApi(app: Application | Router, options: OpenApiOptions): OpenApiDocument {
  checkValue('openApi', 'its first argument', app, aRouterOrApp);
  checkValue('openApi', 'options', options, is.plainObject);
  const members = Object.fromEntries(Object.entries(options).filter(([key]) => MEMBER.test(key)));
  checkOptions('openApi', options, { ...checks, ...mapValues(members, () => is.anything) }, ['info']);
  const { info, mounts, omit, defaults, toJsonSchema } = options;
  const basePath = options.basePath?.replace(/\/$/, '') ?? '';
  const placeOf = ({ method = '', path }: { method?: string; path: string }): MethodAndPath => ({
    method: method.toUpperCase(),
    path: documentPath(path, basePath),
  });

  const { routes, gaps } = listRoutes(app, mounts);
  const gap = gaps.find((one) => !one.method || !omit?.(placeOf(one)));
  if (gap) throw new TypeError(`openApi: ${ADVICE[gap.kind](placeOf(gap).path)}`);

  const components = new Components();
  const convert: Context['convert'] = (schema, side) =>
    components.adopt(convertSchema(schema, side, toJsonSchema), side);
  const contexts = routes
    .map((route): Context => ({ ...route, place: placeOf(route), components, convert }))
    .filter(({ place }) => !omit?.(place));
  const paths = describePaths(contexts, basePath, defaults);
  checkPathKeys(Object.keys(members.paths ?? {}), Object.keys(paths), basePath);

  const own = withJsonSchemas(members, convert);
  const document = overlay(
    { openapi: '3.1.0', info, paths, components: components.all },
    own,
  ) as OpenApiDocument;
  guardTheRest(document, contexts);
  components.dropUnused(document, members.components);
  // This leaves out the members that are undefined, and shares no object with the app.
  return JSON.parse(JSON.stringify(document)) as OpenApiDocument;
}
