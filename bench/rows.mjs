/** Records that take about this many bytes as JSON. */
export function rowsOf(bytes) {
  const row = (id) => ({
    id: 1e6 + id,
    name: `Page ${1e6 + id}`,
    tags: ['wiki', 'café'],
    text: 'x'.repeat(30),
  });
  return Array.from(
    { length: Math.round(bytes / Buffer.byteLength(`${JSON.stringify(row(0))},`)) },
    (_item, id) => row(id),
  );
}
