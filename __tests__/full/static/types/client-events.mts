import { createClient, type Client, type TypedClient } from 'express-envelope/client';

interface JobEvents {
  progress: { percent: number };
  done: string;
}

export const client = createClient<object>({ url: '/' });
export const narrow: Client = client;
export const named: TypedClient = client;
export const ownClient: Client = { authToken: undefined, call: client.call, progress: client.progress };

// What a program could do with the types of a client that had no events, it still can.
export let replaced = createClient({ url: '/' });
replaced = ownClient;
export const mock: typeof createClient = () => ownClient;
export const withInit = (init: RequestInit & { signal?: AbortSignal }) => client.call('a', 1, init);

export async function watch(): Promise<void> {
  for await (const { event, data, id } of client.events('jobs/7')) {
    exactly<string>()(event);
    exactly<unknown>()(data);
    exactly<string | undefined>()(id);
  }
  for await (const { event, data } of client.events<JobEvents>('jobs', { id: 7 }, { method: 'POST' })) {
    if (event === 'progress') exactly<number>()(data.percent);
    else exactly<string>()(data);
    // @ts-expect-error no event has that name
    if (event === 'end') break;
  }
}
