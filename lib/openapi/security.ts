import type { JsonSchema } from '../core/formats/json-schema';
import { logOnce } from '../core/log/hints';
import type { TokenSource, TokenWays } from '../core/state/input';
import { isRecord, safeGet } from '../core/support/values';
import { REST_SOURCES, TOKEN_SOURCES } from '../extensions/auth/find-token';
import { writerSettingsOf, type Context } from './context';

/** OpenAPI's Security Scheme Object, with the name that it should have in the components. */
interface NamedScheme {
  readonly name: string;
  readonly definition: object;
}

/** A Security Requirement Object that names no scheme says that guests are welcome. */
const NO_LOGIN = {};

function apiKeyIn(location: string, name: string): object {
  return { type: 'apiKey', in: location, name };
}

function headerScheme({ header, scheme = 'Bearer' }: TokenWays): NamedScheme {
  if (header) return { name: 'apiKey', definition: apiKeyIn('header', header) };
  const name = scheme.toLowerCase();
  if (name === 'bearer' || name === 'basic') return { name, definition: { type: 'http', scheme: name } };
  // OpenAPI's tools can send no other HTTP scheme, so they are told that the whole header is an API key.
  const description = `Send \`${scheme}\`, a space and the token.`;
  return { name, definition: { ...apiKeyIn('header', 'Authorization'), description } };
}

/** The schemes of one strategy. A token in the request envelope has none, since it is a property of the body. */
function schemesOf(strategy: TokenWays, context: Context): NamedScheme[] {
  const isRest = writerSettingsOf(context)?.conventions === 'rest';
  const sources: readonly TokenSource[] = strategy.from ?? (isRest ? REST_SOURCES : TOKEN_SOURCES);
  const { cookie } = strategy;

  const schemes: NamedScheme[] = [];
  if (sources.includes('header')) schemes.push(headerScheme(strategy));
  if (sources.includes('cookie') && cookie)
    schemes.push({ name: 'cookie', definition: apiKeyIn('cookie', cookie) });
  if (sources.includes('query'))
    schemes.push({ name: 'authToken', definition: apiKeyIn('query', 'authToken') });
  return schemes;
}

function requiresUser({ before }: Context): boolean {
  return before.some(({ needsUser }) => needsUser);
}

/** The `security` of an operation, from the last `authenticate` before its route. */
export function describeSecurity(context: Context): object[] | undefined {
  const strategies = context.before.findLast(({ tokens }) => tokens)?.tokens;
  if (!strategies) return undefined;

  const schemes = [strategies].flat().flatMap((strategy) => schemesOf(strategy, context));
  const names = schemes.map(({ name, definition }) =>
    context.components.add('securitySchemes', name, definition),
  );
  const requirements = [...new Set(names)].map((name) => ({ [name]: [] }));
  if (!requiresUser(context)) return [...requirements, NO_LOGIN];
  return requirements.length > 0 ? requirements : undefined;
}

/**
 * A route that requires a user but has no `security` inherits the document's, and must not read as open to guests.
 * Where the document has no login to inherit either, this logs which routes lack one.
 */
export function secureRemainingRoutes(document: JsonSchema, contexts: readonly Context[]): void {
  const inherited = Array.isArray(document.security) ? (document.security as object[]) : [];
  const logins = inherited.filter((requirement) => Object.keys(requirement).length > 0);
  const welcomesGuests = logins.length < inherited.length;

  const withoutLogin: string[] = [];
  for (const { endpoint, method } of contexts.filter(requiresUser)) {
    const operation = safeGet(safeGet(document.paths, endpoint.path), method);
    if (!isRecord(operation) || operation.security) continue;
    if (logins.length === 0) withoutLogin.push(`${endpoint.method} ${endpoint.path}`);
    else if (welcomesGuests) operation.security = logins;
  }

  if (withoutLogin.length === 0) return;
  const fix = 'give it the security and components.securitySchemes options';
  logOnce(document, 'security', `openApi does not know how to log in to ${withoutLogin.join(', ')}; ${fix}`);
}
