// The work that every app does, so that they differ only in how they read a request and write an answer.
import { createServer, IncomingMessage, ServerResponse } from 'node:http';

const names = ['Home', 'Install', 'Roadmap', 'Support'];

export const list = ({ limit, verbose }) => names.slice(0, limit).map((name) => (verbose ? { name } : name));

export const save = ({ name, content }) => ({ name, size: content.length });

/** The recipe of docs/performance.md: Node makes each request and response with the prototype that Express wants. */
export function ownClassesOf(app) {
  class AppRequest extends IncomingMessage {}
  class AppResponse extends ServerResponse {}
  app.request = Object.setPrototypeOf(AppRequest.prototype, app.request);
  app.response = Object.setPrototypeOf(AppResponse.prototype, app.response);
  return { IncomingMessage: AppRequest, ServerResponse: AppResponse };
}

export function listen(app, serverOptionsOf = () => ({})) {
  const server = createServer(serverOptionsOf(app), app);
  return new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(server.address().port)));
}
