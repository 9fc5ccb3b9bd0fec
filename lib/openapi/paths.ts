import { covers } from '../core/express/path-templates';
import type { Route } from '../core/express/route-table';
import { safeGet } from '../core/support/values';
import { answerIn, type ListedRoute } from '../route-list';
import type { Context, MethodAndPath } from './context';
import { overlay, withJsonSchemas } from './overlay';
import { describeRequest } from './request';
import { describeResponses } from './responses';
import { describeSecurity } from './security';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];

const OPERATION_MEMBER =
  /^(?:tags|summary|description|externalDocs|operationId|parameters|requestBody|responses|callbacks|deprecated|security|servers|x-.*)$/;

type Defaults = (route: MethodAndPath) => object | undefined;

const unnamed = (path: string): string => path.replace(/\{[^{}]*\}/g, '{}');

/** A route with optional parts, or for all methods, makes several operations, and each needs an id of its own. */
function claimId(wanted: string, { route, method }: ListedRoute, owners: Map<string, Route>): string {
  if ((owners.get(wanted) ?? route) !== route)
    throw new Error(`another route has the operationId "${wanted}"; rename one`);
  let id = wanted;
  for (let count = 1; owners.has(id); count += 1) id = `${wanted}_${method}${count > 1 ? count : ''}`;
  owners.set(id, route);
  return id;
}

function ownPart(part: object | undefined, source: string, { convert }: Context): unknown {
  const stranger = Object.keys(part ?? {}).find((key) => !OPERATION_MEMBER.test(key));
  if (stranger) throw new Error(`${source} has "${stranger}", which is no member of an Operation Object`);
  return withJsonSchemas(part, convert);
}

function describeOperation(context: Context, ids: Map<string, Route>, defaults?: Defaults): object {
  if (!METHODS.includes(context.method))
    throw new Error('OpenAPI 3.1 has no such method; leave the route out with the omit option');
  const { summary, description, tags, operationId, deprecated, openapi } = answerIn(context.before) ?? {};
  const generated = {
    tags,
    summary,
    description,
    operationId,
    deprecated,
    security: describeSecurity(context),
    ...describeRequest(context),
    responses: describeResponses(context),
  };
  const layers = [
    ownPart(defaults?.(context.place), 'the result of defaults', context),
    generated,
    ownPart(openapi, 'openapi', context),
  ];
  const operation = layers.reduce((base, own) => overlay(base, own), {}) as { operationId?: string };
  operation.operationId &&= claimId(operation.operationId, context, ids);
  return operation;
}

/** The `paths` of a document. Of two routes for one method and path, the first answers, and so is the one shown. */
export function describePaths(
  contexts: readonly Context[],
  basePath: string,
  defaults: Defaults | undefined,
): Record<string, Record<string, object>> {
  const paths: Record<string, Record<string, object>> = {};
  const spellings = new Map<string, string>();
  const ids = new Map<string, Route>();
  for (const context of contexts) {
    const { method, path } = context.place;
    try {
      if (!covers(basePath, context.path))
        throw new Error(`it is not below the basePath ${basePath}; leave it out with the omit option`);
      const other = spellings.get(unnamed(path)) ?? path;
      if (other !== path)
        throw new Error(
          `OpenAPI takes it for the same path as ${other}; give their parameters the same names`,
        );
      spellings.set(unnamed(path), path);
      (paths[path] ??= {})[context.method] ??= describeOperation(context, ids, defaults);
    } catch (cause) {
      throw new TypeError(`openApi: ${method} ${path}: ${String(safeGet(cause, 'message'))}`, { cause });
    }
  }
  return paths;
}

/** A key of the `paths` option may add a path. One that was meant for a route, but is spelt otherwise, throws. */
export function checkPathKeys(keys: readonly string[], paths: readonly string[], basePath: string): void {
  for (const key of keys.filter((one) => !paths.includes(one))) {
    const spelt = key.replace(/\/[:*](\w+)/g, '/{$1}');
    const meant =
      paths.find((path) => [path, basePath + path].map(unnamed).includes(unnamed(spelt))) ?? spelt;
    if (meant !== key)
      throw new TypeError(`openApi: paths has the key ${key}; write it as the document does, ${meant}`);
  }
}
