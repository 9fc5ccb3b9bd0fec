import { ClientError, type ClientIssue, type Facts } from './client-error.js';
import type { ClientOptions } from './options.js';

/** A parsed body. Each reader checks the members that identify its format before it relies on the others. */
type Body = Readonly<Record<string, unknown>>;

export const isObject = (value: unknown): value is Body => typeof value === 'object' && value !== null;
const isText = (value: unknown): value is string => typeof value === 'string';
const objectsIn = (list: unknown): Body[] => (Array.isArray(list) ? list.filter(isObject) : []);

/** `stages[0].name` as `['stages', 0, 'name']`, with or without splitting at dots. */
function splitPath(path: string, keys: RegExp): (string | number)[] {
  return [...path.matchAll(keys)].map(([key, index]) => (index ? Number(index) : key));
}

function flatten(tree: unknown, path: ClientIssue['path']): ClientIssue[] {
  if (Array.isArray(tree)) return tree.map(String).map((rule) => ({ path, rule, message: rule }));
  return Object.entries(isObject(tree) ? tree : {}).flatMap(([key, inner]) =>
    flatten(
      inner,
      key === '_base' ? path : [...path, ...splitPath(key, /\[(\d+)\]|.(?:[^[]|\[(?!\d+\]))*/gs)],
    ),
  );
}

function followPointer(pointer: unknown): ClientIssue['path'] {
  const text = isText(pointer) ? pointer : '';
  let decoded = text;
  try {
    if (text.startsWith('#')) decoded = decodeURIComponent(text);
  } catch {
    // Another server's pointer that was never encoded.
  }
  const [, ...tokens] = decoded.split('/');
  return tokens.map((key) =>
    /^(?:0|[1-9]\d{0,8})$/.test(key) ? Number(key) : key.replaceAll('~1', '/').replaceAll('~0', '~'),
  );
}

function fossilError({ resultCode, resultText, issues, details }: Body): Facts {
  const name = String(resultCode);
  return {
    code: Number(/\d{4}$/.exec(name)?.[0]) || name,
    text: isText(resultText) ? resultText : name,
    issues: objectsIn(issues) as unknown as ClientIssue[],
    details,
  };
}

function problemError({ code, type, title, detail, errors, details }: Body): Facts {
  const name = isText(type) ? type : 'about:blank';
  return {
    code: typeof code === 'number' || isText(code) ? code : name,
    text: [detail, title].find(isText) ?? name,
    issues: objectsIn(errors).map((issue) => ({
      path: followPointer(issue.pointer),
      rule: isText(issue.rule) ? issue.rule : 'invalid',
      message: String(issue.detail),
      ...(isText(issue.in) && { in: issue.in as ClientIssue['in'] }),
    })),
    details,
  };
}

function serviceError(body: Body): Facts | undefined {
  const { code, temporary, request_id: requestId, validation_errors: tree } = body;
  if (!isText(code) || !isText(requestId) || typeof temporary !== 'boolean') return undefined;
  return { code, text: code, requestId, issues: flatten(tree, []) };
}

function nethServerError({ type, message, attributes }: Body): Facts | undefined {
  if (!isText(type) || !/^(?:Error|NotValid|EventFailed|InvalidInput)$/.test(type)) return undefined;
  return {
    code: type,
    text: isText(message) ? message : type,
    issues: objectsIn(type === 'NotValid' && attributes).map(({ parameter, error }) => ({
      path: splitPath(String(parameter), /\[(\d+)\]|[^.[]+/g),
      rule: String(error),
      message: String(error),
    })),
    details: attributes,
  };
}

/** Undefined for a text that is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function retryAfterOf({ headers }: Response): number | undefined {
  const header = headers.get('Retry-After') ?? '';
  const wait = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

export function badResponse({ status, headers }: Response, expected: string, details?: unknown): ClientError {
  const text = `Expected ${expected}, but got status ${status} with ${headers.get('Content-Type') ?? 'no type'}`;
  return new ClientError({ code: 'BadResponse', text, status, details });
}

function bareError(body: Body, { ok, headers }: Response): Facts | undefined {
  // With `httpStatus: 'always-200'`, it is this header that sets an error apart from a payload of its shape.
  if (ok && !headers.get('Cache-Control')?.includes('no-store')) return undefined;
  if (headers.get('Content-Type')?.startsWith('application/problem+json')) return problemError(body);
  return serviceError(body) ?? nethServerError(body);
}

/** The marker's key can be renamed, so an envelope is known by its other members. */
function looksLikeEnvelope({ timestamp, procTimeMs, command, resultCode }: Body): boolean {
  return (
    typeof timestamp === 'number' &&
    typeof procTimeMs === 'number' &&
    typeof (command ?? resultCode) === 'string'
  );
}

/** The payload of an answer in any of the four formats. Throws the error that it holds instead. */
export function readAnswer(
  response: Response,
  text: string,
  onWarning: NonNullable<ClientOptions['onWarning']>,
): unknown {
  const { ok, status, headers } = response;
  const value = parseJson(text);
  const body = isObject(value) ? value : {};
  const isEnvelope = looksLikeEnvelope(body) && !headers.has('X-Envelope-Bare');

  const warnings = isEnvelope ? body.warnings : parseJson(headers.get('X-Envelope-Warnings') ?? '');
  if (Array.isArray(warnings))
    for (const warning of warnings) onWarning(warning as Parameters<typeof onWarning>[0]);

  const facts = isEnvelope ? (body.resultCode ? fossilError(body) : undefined) : bareError(body, response);
  if (facts) {
    throw new ClientError({
      requestId: 'requestId' in body ? body.requestId : (headers.get('X-Request-Id') ?? undefined),
      temporary: body.temporary === true,
      retryAfter: retryAfterOf(response),
      status,
      ...facts,
    });
  }
  if (!ok || (value === undefined && text !== '')) {
    throw badResponse(response, "the API's JSON", value ?? text.slice(0, 200));
  }
  return isEnvelope ? body.payload : value;
}
