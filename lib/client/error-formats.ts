// Reads the body of an error in each of the four formats.

import type { ClientIssue, Facts } from './client-error.js';

/** A parsed body. Each reader checks the properties that identify its format before it relies on the others. */
export type Body = Readonly<Record<string, unknown>>;

export const isObject = (value: unknown): value is Body => typeof value === 'object' && value !== null;
const isString = (value: unknown): value is string => typeof value === 'string';
const objectsIn = (list: unknown): Body[] => (Array.isArray(list) ? list.filter(isObject) : []);

/** Turns `stages[0].name` into `['stages', 0, 'name']`. `keyPattern` matches each key, and captures an index. */
function splitPath(path: string, keyPattern: RegExp): (string | number)[] {
  return [...path.matchAll(keyPattern)].map(([key, index]) => (index ? Number(index) : key));
}

/** The issues in SetOps' nested `validation_errors`. The key `_base` has the rules of the object itself. */
function issuesInTree(tree: unknown, path: ClientIssue['path']): ClientIssue[] {
  if (Array.isArray(tree)) return tree.map(String).map((rule) => ({ path, rule, message: rule }));
  return Object.entries(isObject(tree) ? tree : {}).flatMap(([key, inner]) =>
    issuesInTree(
      inner,
      key === '_base' ? path : [...path, ...splitPath(key, /\[(\d+)\]|.(?:[^[]|\[(?!\d+\]))*/gs)],
    ),
  );
}

/** The keys of a JSON Pointer, which may be in its URI fragment form. */
function pathOfPointer(pointer: unknown): ClientIssue['path'] {
  const encoded = isString(pointer) ? pointer : '';
  let decoded = encoded;
  try {
    if (encoded.startsWith('#')) decoded = decodeURIComponent(encoded);
  } catch {
    // Another server's pointer that was never encoded.
  }
  const [, ...tokens] = decoded.split('/');
  return tokens.map((key) =>
    /^(?:0|[1-9]\d{0,8})$/.test(key) ? Number(key) : key.replaceAll('~1', '/').replaceAll('~0', '~'),
  );
}

export function fossilError({ resultCode, resultText, issues, details }: Body): Facts | undefined {
  const name = String(resultCode);
  if (!resultCode) return undefined;
  return {
    code: Number(/\d{4}$/.exec(name)?.[0]) || name,
    text: isString(resultText) ? resultText : name,
    issues: objectsIn(issues) as unknown as ClientIssue[],
    details,
  };
}

export function problemError({ code, type, title, detail, errors, details }: Body): Facts {
  const name = isString(type) ? type : 'about:blank';
  return {
    code: typeof code === 'number' || isString(code) ? code : name,
    text: [detail, title].find(isString) ?? name,
    issues: objectsIn(errors).map((issue) => ({
      path: pathOfPointer(issue.pointer),
      rule: isString(issue.rule) ? issue.rule : 'invalid',
      message: String(issue.detail),
      ...(isString(issue.in) && { in: issue.in as ClientIssue['in'] }),
    })),
    details,
  };
}

export function serviceError(body: Body): Facts | undefined {
  const { code, temporary, request_id: requestId, validation_errors: tree } = body;
  if (!isString(code) || !isString(requestId) || typeof temporary !== 'boolean') return undefined;
  return { code, text: code, requestId, issues: issuesInTree(tree, []) };
}

export function nethServerError({ type, message, attributes }: Body): Facts | undefined {
  if (!isString(type) || !/^(?:Error|NotValid|EventFailed|InvalidInput)$/.test(type)) return undefined;
  return {
    code: type,
    text: isString(message) ? message : type,
    issues: objectsIn(type === 'NotValid' && attributes).map(({ parameter, error }) => ({
      path: splitPath(String(parameter), /\[(\d+)\]|[^.[]+/g),
      rule: String(error),
      message: String(error),
    })),
    details: attributes,
  };
}
