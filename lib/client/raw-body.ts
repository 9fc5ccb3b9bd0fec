/** Whether `fetch` sends this as it is. JSON would make `{}` of it. */
export function isRaw(value: unknown): value is BodyInit {
  return (
    ArrayBuffer.isView(value) ||
    /FormData|Blob|File|URLSearchParams|ArrayBuffer/.test(Object.prototype.toString.call(value))
  );
}

/** Returns the value, or throws if JSON would lose its content. The empty name is the whole payload, as in a JSON replacer. */
export function requirePlainData(name: string, value: unknown): unknown {
  const subject = `call: ${name || 'the payload'}`;
  if (isRaw(value))
    throw new TypeError(`${subject} holds a file or a form; send that by itself, as the payload of a POST`);
  const type = Object.prototype.toString.call(value).slice(8, -1);
  const isNodeStream = typeof (value as { pipe?: unknown } | null)?.pipe === 'function';
  if (isNodeStream || /Map|Set|Promise|Generator|Iterator|Stream|Headers/.test(type))
    throw new TypeError(
      `${subject} is a ${type === 'Object' ? 'stream' : type}; turn it into plain data, or a Blob, first`,
    );
  return value;
}
