import {
  defineErrors,
  errors,
  provide,
  respond,
  type ApiError,
  type DetailedError,
  type DetailedErrorFactory,
  type ErrorFactory,
} from 'express-envelope';
import { createClient, ClientError, type Client, type ClientOptions } from 'express-envelope/client';
import * as v from 'valibot';
import { z } from 'zod';

export const hall = defineErrors({
  SeatTaken: { status: 409, text: 'Taken', details: z.object({ row: z.int().default(1) }) },
  ShowMoved: { status: 409, text: 'Moved', details: v.object({ to: v.array(v.date()), id: v.number() }) },
  Rejected: {
    status: 422,
    text: 'Rejected',
    details: z.object({ sent: z.json(), span: z.tuple([z.date(), z.int()]) }),
  },
  HallClosed: { status: 409, text: 'Closed', kind: 'state' },
});

exactly<ErrorFactory>()(hall.HallClosed);
exactly<DetailedErrorFactory<{ row: number }, { row?: number | undefined }>>()(hall.SeatTaken);
exactly<DetailedError<{ row: number }>>()(new hall.SeatTaken('Taken', { details: {} }));
respond({ use: [provide({ errors: [hall.ShowMoved] }, () => undefined)], errors: [hall.SeatTaken] }, () => 1);

// @ts-expect-error the details are required
hall.SeatTaken('Taken');
// @ts-expect-error the status is the definition's
hall.SeatTaken({ details: {}, status: 410 });
// @ts-expect-error the details are a schema
defineErrors({ A: { status: 409, text: 'A', details: { row: z.int() } } });
// @ts-expect-error a misspelt option
defineErrors({ A: { status: 409, text: 'A', details: z.int(), temporery: true } });

export class RowTaken extends hall.SeatTaken {
  constructor(row: number) {
    super({ details: { row } });
  }
}

export function onServer(error: ApiError) {
  if (error instanceof hall.ShowMoved) exactly<Date[]>()(error.details.to);
  else if (error instanceof RowTaken) exactly<number>()(error.details.row);
  else exactly<unknown>()(error.details);
}

const client = createClient<typeof hall>({ url: '/', authToken: () => null });

export function inBrowser(error: ClientError) {
  if (client.isError(error, 'ShowMoved')) exactly<{ to: string[]; id: number }>()(error.details);
  else if (client.isError(error, 'Rejected')) exactly<[string, number]>()(error.details.span);
  else if (client.isError(error, 'HallClosed')) exactly<unknown>()(error.details);
  else if (client.isError(error, 'NotFound')) exactly<'NotFound' | 'ResourceNotFound'>()(error.code);
  else exactly<string>()(error.text);
  if (client.isError(error, 'Rejected') && Array.isArray(error.details.sent)) error.details.sent.at(0);
  client.isError(error, '' as keyof typeof errors);
  // @ts-expect-error no catalogue has that name
  client.isError(error, 'SeatTook');
}

// Programs that were written before errors had details.

export const catalogueOf = <Name extends string>(
  definitions: Record<Name, { status: number; text: string }>,
): Record<Name, ErrorFactory> => defineErrors(definitions);
exactly<ErrorFactory>()(defineErrors<'A'>({ A: { status: 409, text: 'A' } }).A);
const definitions: Parameters<typeof defineErrors>[0] = { A: { status: 409, text: 'A' } };
export const catalogue: ReturnType<typeof defineErrors> = defineErrors(definitions);
catalogue.A();

exactly<Client>()(createClient({ url: '/' }));
export const tokenOf = (options: ClientOptions): string | undefined => options.authToken;
export const fake: ReturnType<typeof createClient> = {
  authToken: 't',
  call: client.call,
  progress: client.progress,
};
