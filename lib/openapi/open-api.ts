import type { Application, Router } from 'express';
import { listRoutes, type Gap } from '../express/route-list';
import { layersOf } from '../express/route-table';
import {
  aFunction,
  aName,
  anything,
  aPlainObject,
  checkOptions,
  checkValue,
  listOf,
  type Check,
} from '../support/options';
import { isRecord, mapValues, peek } from '../support/values';
import { Components } from './components';
import type { Context } from './context';
import { convertSchema } from './convert-schema';
import { describePaths, openApiPath } from './paths';

export interface OpenApiOptions {
  info: { title: string; version: string; [member: string]: unknown };
  /** The sub-apps, and the paths of mounts, that Express does not show. The error for one says when it is needed. */
  mounts?: readonly (string | Application)[];
  /** Leaves a route out. The method is in upper case, and the path as the document would have it. */
  omit?: (route: { method: string; path: string }) => boolean;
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

const aRouterOrApp: Check = {
  expected: 'an Express app or router',
  test: (value) => layersOf(value) !== undefined,
};
const MEMBER = /^(?:jsonSchemaDialect|servers|paths|webhooks|components|security|tags|externalDocs|x-.*)$/;

const checks = {
  info: {
    expected: 'an object with a title and a version',
    test: (value) => aName.test(peek(value, 'title')) && aName.test(peek(value, 'version')),
  },
  mounts: listOf((mount) => aName.test(mount) || aRouterOrApp.test(mount), 'an array of paths and sub-apps'),
  omit: aFunction,
  toJsonSchema: aFunction,
} satisfies Record<string, Check>;

const ADVICE: Readonly<Record<Gap['kind'], (path: string) => string>> = {
  'sub-app': (path) =>
    `Express hides the routes of a sub-app at or below ${path}; list that app in the mounts option`,
  mount: (path) =>
    `Express hides the path of a mount below ${path}; list it in the mounts option, as it is given to use()`,
  route: (path) =>
    `${path} has a regular expression, which OpenAPI cannot say; use a plain path, or the omit option`,
};

/** Lays the app's own members over the generated ones. */
function overlay(base: unknown, own: unknown): unknown {
  if (!isRecord(base) || !isRecord(own)) return own ?? base;
  return {
    ...base,
    ...mapValues(own, (value, key) => (key === 'content' ? overlayContent : overlay)(base[key], value)),
  };
}

/** Each media type is replaced whole, and an open schema, which only stood for what was not known, is dropped. */
function overlayContent(base: unknown, own: unknown): unknown {
  const known = Object.entries(base ?? {}).filter(
    ([, media]) => Object.keys(peek(media, 'schema') ?? {}).length > 0,
  );
  return { ...Object.fromEntries(known), ...(own as object) };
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
  checkValue('openApi', 'options', options, aPlainObject);
  const members = Object.fromEntries(Object.entries(options).filter(([key]) => MEMBER.test(key)));
  checkOptions('openApi', options, { ...checks, ...mapValues(members, () => anything) }, ['info']);
  const { info, mounts, omit, toJsonSchema } = options;

  const { routes, gaps } = listRoutes(app, mounts);
  const isWanted = ({ path, method }: { path: string; method?: string }): boolean =>
    !method || !omit?.({ method: method.toUpperCase(), path: openApiPath(path) });
  const gap = gaps.find(isWanted);
  if (gap) throw new TypeError(`openApi: ${ADVICE[gap.kind](openApiPath(gap.path))}`);

  const components = new Components();
  const convert: Context['convert'] = (schema, side) =>
    components.adopt(convertSchema(schema, side, toJsonSchema), side);
  const paths = describePaths(routes.filter(isWanted).map((route) => ({ ...route, components, convert })));
  const document = overlay({ openapi: '3.1.0', info, paths, components: components.all }, members);
  // This leaves out the members that are undefined, and shares no object with the app.
  return JSON.parse(JSON.stringify(document)) as OpenApiDocument;
}
