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
import { secureRemainingRoutes } from './security';
import { dropUnusedComponents } from './unused-components';

export interface OpenApiOptions {
  info: { title: string; version: string; [field: string]: unknown };
  /** The sub-apps, and the paths of mounts, that Express does not show. The error for one says when it is needed. */
  mounts?: readonly (string | Application)[];
  /** Leaves a route out. The method is in upper case, and the path as the document would have it. */
  omit?: (route: { method: string; path: string }) => boolean;
  /** Gives the fields of an Operation Object, such as its tags or an id, for a route that does not set them. */
  defaults?: (route: { method: string; path: string }) => object | undefined;
  /** Is taken off the front of each path, for a `servers` URL that ends with it. Default: none. */
  basePath?: string;
  /** Converts a schema that has no Standard JSON Schema, by its own library's converter. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the app knows which library its schemas are from
  toJsonSchema?: (schema: any, side: 'input' | 'output') => object | undefined;
  /** Any other field goes into the document. `paths` and `components` are merged with what the routes say. */
  [field: string]: unknown;
}

export interface OpenApiDocument {
  openapi: string;
  info: OpenApiOptions['info'];
  paths: Record<string, Record<string, object>>;
  [field: string]: unknown;
}

const aRouterOrApp: is.Check = {
  expected: 'an Express app or router',
  test: (value) => layersOf(value) !== undefined,
};

/** The top-level fields of a document, which the app may give among the options. */
const DOCUMENT_FIELD =
  /^(?:jsonSchemaDialect|servers|paths|webhooks|components|security|tags|externalDocs|x-.*)$/;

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

/** What to tell the app about each kind of place whose routes cannot be listed. */
const ADVICE: Readonly<Record<Gap['kind'], (path: string) => string>> = {
  'sub-app': (path) =>
    `Express hides the routes of a sub-app at or below ${path}; list that app in the mounts option`,
  mount: (path) =>
    `Express hides the path of a mount below ${path}; list it in the mounts option, as it is given to use()`,
  route: (path) =>
    `${path} has a regular expression, which OpenAPI cannot say; use a plain path, or the omit option`,
};

function documentFieldsIn(options: OpenApiOptions): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options).filter(([key]) => DOCUMENT_FIELD.test(key)));
}

function checkArguments(app: unknown, options: OpenApiOptions): void {
  checkValue('openApi', 'its first argument', app, aRouterOrApp);
  checkValue('openApi', 'options', options, is.plainObject);
  const fieldChecks = mapValues(documentFieldsIn(options), () => is.anything);
  checkOptions('openApi', options, { ...checks, ...fieldChecks }, ['info']);
}

/** A route's method and path as the document has them: without the base path, and a wildcard as a parameter. */
function endpointOf(
  { method = '', path }: { method?: string; path: string },
  basePath: string,
): MethodAndPath {
  const belowBase = basePath && covers(basePath, path) ? path.slice(basePath.length) : path;
  return { method: method.toUpperCase(), path: belowBase.replaceAll('{*', '{') || '/' };
}

/** Throws for routes that could not be listed, since the document would silently lack them. */
function rejectGaps(gaps: readonly Gap[], basePath: string, omit: OpenApiOptions['omit']): void {
  for (const gap of gaps) {
    const endpoint = endpointOf(gap, basePath);
    const isOmitted = gap.method && omit?.(endpoint);
    if (!isOmitted) throw new TypeError(`openApi: ${ADVICE[gap.kind](endpoint.path)}`);
  }
}

/**
 * An OpenAPI 3.1 document for the routes that are inside a preset or use one of this library's middlewares.
 * Call it once all routes are mounted. It throws for what it cannot describe.
 *
 * @example
 * const document = openApi(app, { info: { title: 'Books', version: '1.0.0' } });
 */
export function openApi(app: Application | Router, options: OpenApiOptions): OpenApiDocument {
  checkArguments(app, options);
  const { info, mounts, omit, defaults, toJsonSchema } = options;
  const appFields = documentFieldsIn(options);
  const basePath = options.basePath?.replace(/\/$/, '') ?? '';

  const { routes, gaps } = listRoutes(app, mounts);
  rejectGaps(gaps, basePath, omit);

  const components = new Components();
  const convert: Context['convert'] = (schema, side) =>
    components.adopt(convertSchema(schema, side, toJsonSchema), side);
  const contexts = routes
    .map((route): Context => ({ ...route, endpoint: endpointOf(route, basePath), components, convert }))
    .filter(({ endpoint }) => !omit?.(endpoint));
  const paths = describePaths(contexts, basePath, defaults);
  checkPathKeys(Object.keys(appFields.paths ?? {}), Object.keys(paths), basePath);

  const generated = { openapi: '3.1.0', info, paths, components: components.sections };
  const document = overlay(generated, withJsonSchemas(appFields, convert)) as OpenApiDocument;
  secureRemainingRoutes(document, contexts);
  dropUnusedComponents(document, components, appFields.components);
  // Going through JSON leaves out the properties that are undefined, and shares no object with the app.
  return JSON.parse(JSON.stringify(document)) as OpenApiDocument;
}
