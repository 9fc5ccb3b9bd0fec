import { fork } from 'node:child_process';
import { once } from 'node:events';

/** Starts a server module in a process of its own. Its first message is its port. */
export async function startServer(module, args, execArgv = []) {
  const child = fork(new URL(module, import.meta.url), args, {
    execArgv,
    env: { ...process.env, NODE_ENV: 'production' },
  });
  const [port] = await once(child, 'message', { signal: AbortSignal.timeout(30_000) });
  return {
    pid: child.pid,
    url: `http://127.0.0.1:${port}`,
    async ask(question) {
      child.send(question);
      return (await once(child, 'message'))[0];
    },
    async stop() {
      child.disconnect();
      await once(child, 'exit');
    },
  };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
