import { errors, type ApiError } from '../errors/catalogue';
import { unicodeEscape } from '../support/values';

const CALLBACK = /^[A-Za-z_$][\w$]*(?:\.[A-Za-z_$][\w$]*|\[\d+\])*$/;

/** These look like identifiers, but `while({...})` and `import({...})` are no calls. */
const KEYWORD = new RegExp(
  '^(?:await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|false|' +
    'finally|for|function|if|import|in|instanceof|let|new|null|return|super|switch|this|throw|true|try|typeof|' +
    'var|void|while|with|yield)(?![\\w$])',
);

export function isCallbackName(name: string): boolean {
  return name.length <= 128 && CALLBACK.test(name) && !KEYWORD.test(name);
}

/** The error for a name that was given and cannot be used. It does not repeat the name. */
export function badCallback(name: string | undefined): ApiError | undefined {
  if (name === undefined || isCallbackName(name)) return undefined;
  return errors.InvalidRequest(
    'jsonp must be identifiers joined by dots or [digits], 128 characters at most',
  );
}

/** Escapes what could close an inline script, or end a line in an old engine. */
export function wrapInCallback(name: string, json: string): string {
  return `${name}(${json.replace(/[<\u2028\u2029]/g, unicodeEscape)})`;
}
