import type { Template } from '../express/path-templates';
import type { ListedRoute } from '../express/route-list';
import type { Route } from '../express/route-table';
import { answerIn } from '../state/description';
import { peek } from '../support/values';
import type { Context } from './context';
import { describeRequest } from './request';
import { describeResponses } from './responses';
import { describeSecurity } from './security';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];

export const openApiPath = (template: Template): string => template.replaceAll('{*', '{') || '/';

/** A route with optional parts, or for all methods, makes several operations, and each needs an id of its own. */
function claimId(wanted: string, { route, method }: ListedRoute, owners: Map<string, Route>): string {
  if ((owners.get(wanted) ?? route) !== route)
    throw new Error(`another route has the operationId "${wanted}"; rename one`);
  let id = wanted;
  for (let count = 1; owners.has(id); count += 1) id = `${wanted}_${method}${count > 1 ? count : ''}`;
  owners.set(id, route);
  return id;
}

function describeOperation(context: Context, ids: Map<string, Route>): object {
  if (!METHODS.includes(context.method))
    throw new Error('OpenAPI 3.1 has no such method; leave the route out with the omit option');
  const { summary, description, tags, operationId, deprecated } = answerIn(context.before) ?? {};
  return {
    tags,
    summary,
    description,
    operationId: operationId && claimId(operationId, context, ids),
    deprecated,
    security: describeSecurity(context),
    ...describeRequest(context),
    responses: describeResponses(context),
  };
}

/** The `paths` of a document. Of two routes for one method and path, the first answers, and so is the one shown. */
export function describePaths(contexts: readonly Context[]): Record<string, Record<string, object>> {
  const paths: Record<string, Record<string, object>> = {};
  const spellings = new Map<string, string>();
  const ids = new Map<string, Route>();
  for (const context of contexts) {
    const path = openApiPath(context.path);
    try {
      const unnamed = path.replace(/\{.*?\}/g, '{}');
      const other = spellings.get(unnamed) ?? path;
      if (other !== path)
        throw new Error(
          `OpenAPI takes it for the same path as ${other}; give their parameters the same names`,
        );
      spellings.set(unnamed, path);
      (paths[path] ??= {})[context.method] ??= describeOperation(context, ids);
    } catch (cause) {
      throw new TypeError(
        `openApi: ${context.method.toUpperCase()} ${path}: ${String(peek(cause, 'message'))}`,
        { cause },
      );
    }
  }
  return paths;
}
