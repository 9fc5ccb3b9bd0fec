/** Computes the result for each object once, and keeps it for as long as that object lives. */
export function remembering<Key extends object, Result extends object | boolean | null>(
  compute: (key: Key) => Result,
): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => {
    let result = results.get(key);
    if (result === undefined) results.set(key, (result = compute(key)));
    return result;
  };
}
