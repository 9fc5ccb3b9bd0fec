import type { Route } from '../core/express/route-table';
import { respondOptionsIn, type ListedRoute } from '../route-list';
import type { Context, MethodAndPath } from './context';
import { overlay, withJsonSchemas } from './overlay';
import { describeRequest } from './request';
import { describeResponses } from './responses';
import { describeSecurity } from './security';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];

const OPERATION_FIELD =
  /^(?:tags|summary|description|externalDocs|operationId|parameters|requestBody|responses|callbacks|deprecated|security|servers|x-.*)$/;

/** The `defaults` option of `openApi`. */
export type Defaults = (route: MethodAndPath) => object | undefined;

/** The route that has each `operationId` of the document so far. */
export type RoutesById = Map<string, Route>;

/** A route with optional segments, or for all methods, makes several operations, and each needs an id of its own. */
function claimId(preferredId: string, { route, method }: ListedRoute, routesById: RoutesById): string {
  const owner = routesById.get(preferredId);
  if (owner && owner !== route)
    throw new Error(`another route has the operationId "${preferredId}"; rename one`);

  let id = preferredId;
  for (let count = 1; routesById.has(id); count += 1) {
    id = `${preferredId}_${method}${count > 1 ? count : ''}`;
  }
  routesById.set(id, route);
  return id;
}

/** Checks the fields of an operation that the app wrote by hand, and converts the schemas in them. */
function readAppFields(fields: object | undefined, source: string, { convert }: Context): unknown {
  const unknownKey = Object.keys(fields ?? {}).find((key) => !OPERATION_FIELD.test(key));
  if (unknownKey) throw new Error(`${source} has "${unknownKey}", which is no member of an Operation Object`);
  return withJsonSchemas(fields, convert);
}

/** OpenAPI's Operation Object: the app's defaults, then what was generated, what its providers add, and what the route says. */
export function describeOperation(context: Context, routesById: RoutesById, defaults?: Defaults): object {
  if (!METHODS.includes(context.method)) {
    throw new Error('OpenAPI 3.1 has no such method; leave the route out with the omit option');
  }
  const { summary, description, tags, operationId, deprecated, openapi } =
    respondOptionsIn(context.before) ?? {};
  const labels = { tags, summary, description, operationId, deprecated };
  const generated = {
    ...labels,
    security: describeSecurity(context),
    ...describeRequest(context),
    responses: describeResponses(context),
  };
  const layers = [
    readAppFields(defaults?.(context.endpoint), 'the result of defaults', context),
    generated,
    ...context.before.map((provider) => readAppFields(provider.openapi, "a provider's openapi", context)),
    labels,
    readAppFields(openapi, 'openapi', context),
  ];
  const operation = layers.reduce((base, layer) => overlay(base, layer), {}) as { operationId?: string };
  if (operation.operationId) operation.operationId = claimId(operation.operationId, context, routesById);
  return operation;
}
