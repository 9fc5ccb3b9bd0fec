import { logOnce } from '../core/log/log';
import type { JsonSchema } from '../core/formats/json-schema';
import type { TokenWays } from '../core/state/input';
import { isRecord, safeGet } from '../core/support/values';
import { REST_SOURCES, TOKEN_SOURCES } from '../extensions/auth/find-token';
import { settingsAt, type Context } from './context';

type Named = readonly [name: string, scheme: object];

function headerScheme({ header, scheme = 'Bearer' }: TokenWays): Named {
  if (header) return ['apiKey', { type: 'apiKey', in: 'header', name: header }];
  const name = scheme.toLowerCase();
  if (name === 'bearer' || name === 'basic') return [name, { type: 'http', scheme: name }];
  // Tools can send no other HTTP scheme, so to them the whole header is the key.
  const description = `Send \`${scheme}\`, a space and the token.`;
  return [name, { type: 'apiKey', in: 'header', name: 'Authorization', description }];
}

const isGuarded = ({ before }: Context): boolean => before.some(({ needsUser }) => needsUser);

function schemesOf(way: TokenWays, context: Context): Named[] {
  const isRest = settingsAt(context)?.conventions === 'rest';
  const places: readonly string[] = way.from ?? (isRest ? REST_SOURCES : TOKEN_SOURCES);
  const schemes: Readonly<Record<string, Named | undefined>> = {
    header: headerScheme(way),
    cookie: way.cookie ? ['cookie', { type: 'apiKey', in: 'cookie', name: way.cookie }] : undefined,
    query: ['authToken', { type: 'apiKey', in: 'query', name: 'authToken' }],
  };
  return Object.entries(schemes).flatMap(([place, scheme]) =>
    scheme && places.includes(place) ? [scheme] : [],
  );
}

/** The ways to send a token that a route takes. The one in a request envelope is a member of the body. */
export function describeSecurity(context: Context): object[] | undefined {
  const tokens = context.before.findLast((one) => one.tokens)?.tokens;
  if (!tokens) return undefined;
  const names = [tokens]
    .flat()
    .flatMap((way) => schemesOf(way, context))
    .map(([wanted, part]) =>
      context.components.name('securitySchemes', wanted, JSON.stringify(part), () => part),
    );
  const ways = [...new Set(names)].map((name) => ({ [name]: [] }));
  // An empty requirement says that guests are welcome too.
  if (!isGuarded(context)) return [...ways, {}];
  return ways.length > 0 ? ways : undefined;
}

/** A guarded route whose way of logging in is unknown has the document's, and never reads as open to guests. */
export function guardTheRest(document: JsonSchema, contexts: readonly Context[]): void {
  const inherited = Array.isArray(document.security) ? (document.security as object[]) : [];
  const ways = inherited.filter((way) => Object.keys(way).length > 0);
  const unknown = contexts.filter(isGuarded).flatMap(({ place, method }) => {
    const operation = safeGet(safeGet(document.paths, place.path), method);
    if (!isRecord(operation) || operation.security) return [];
    if (ways.length > 0 && ways.length < inherited.length) operation.security = ways;
    return `${place.method} ${place.path}`;
  });
  if (ways.length > 0 || unknown.length === 0) return;
  const fix = 'give it the security and components.securitySchemes options';
  logOnce(document, 'security', `openApi does not know how to log in to ${unknown.join(', ')}; ${fix}`);
}
