import { REST_PLACES, TOKEN_PLACES } from '../request/token';
import { settingsAt, type Context } from './context';

/** The ways to send a token that a route takes. The one in a request envelope is a member of the body. */
export function describeSecurity(context: Context): object[] | undefined {
  const tokens = context.before.findLast((one) => one.tokens)?.tokens;
  if (!tokens) return undefined;
  const schemes: Readonly<Record<string, readonly [string, object] | undefined>> = {
    header: ['bearer', { type: 'http', scheme: 'bearer' }],
    cookie: tokens.cookie ? ['cookie', { type: 'apiKey', in: 'cookie', name: tokens.cookie }] : undefined,
    query: ['authToken', { type: 'apiKey', in: 'query', name: 'authToken' }],
  };
  const places: readonly string[] =
    tokens.from ?? (settingsAt(context)?.conventions === 'rest' ? REST_PLACES : TOKEN_PLACES);
  const ways = Object.entries(schemes).flatMap(([place, scheme]): object[] => {
    if (!scheme || !places.includes(place)) return [];
    const [wanted, part] = scheme;
    return [{ [context.components.name('securitySchemes', wanted, JSON.stringify(part), () => part)]: [] }];
  });
  // An empty requirement says that guests are welcome too.
  return context.before.some(({ needsUser }) => needsUser) ? ways : [...ways, {}];
}
