import type { ClientIssue, Facts } from './client-error.js';

/** A parsed body. Each reader checks the members that identify its format before it relies on the others. */
export type Body = Readonly<Record<string, unknown>>;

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
    flatten(inner, key === '_base' ? path : [...path, ...splitPath(key, /\[(\d+)\]|.+?(?=\[\d+\]|$)/gs)]),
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

export function fossilError({ resultCode, resultText, issues, details }: Body): Facts {
  const name = String(resultCode);
  return {
    code: Number(/\d{4}$/.exec(name)?.[0]) || name,
    text: isText(resultText) ? resultText : name,
    issues: objectsIn(issues) as unknown as ClientIssue[],
    details,
  };
}

export function problemError({ code, type, title, detail, errors, details }: Body): Facts {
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

export function serviceError(body: Body): Facts | undefined {
  const { code, temporary, request_id: requestId, validation_errors: tree } = body;
  if (!isText(code) || !isText(requestId) || typeof temporary !== 'boolean') return undefined;
  return { code, text: code, requestId, issues: flatten(tree, []) };
}

export function nethServerError({ type, message, attributes }: Body): Facts | undefined {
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
