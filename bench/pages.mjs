// The work that every app does, so that they differ only in how they read a request and write an answer.
import { createServer } from 'node:http';

const names = ['Home', 'Install', 'Roadmap', 'Support'];

export const list = ({ limit, verbose }) => names.slice(0, limit).map((name) => (verbose ? { name } : name));

export const save = ({ name, content }) => ({ name, size: content.length });

export function listen(app) {
  const server = createServer(app);
  return new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(server.address().port)));
}
