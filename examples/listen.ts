import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Express } from 'express';

/** Serves an example on loopback, at `PORT` or 3000, and prints some requests to try. */
export function listen(app: Express, suggestions: (url: string) => string[]): void {
  const server = createServer(app).listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    console.log([`Listening on ${url}. Try:`, ...suggestions(url)].join('\n  '));
  });
}
