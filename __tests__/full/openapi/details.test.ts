import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineErrors, errors, problemFormat, respond, restApi } from 'express-envelope';
import { z } from 'zod';
import { documented } from '../../support/document';
import { serve, throwing } from '../../support/http';
import { typeErrors } from '../support/compile';
import { runExample } from '../support/docs';
import { runNode } from '../support/spawn';

const hall = defineErrors({
  SeatTaken: { status: 409, text: 'Taken', details: z.object({ row: z.int() }) },
  ShowMoved: { status: 409, text: 'Moved', details: z.object({ to: z.date() }) },
  TooYoung: { status: 403, text: 'Too young', details: z.object({ age: z.int() }) },
  HallClosed: { status: 409, text: 'Closed' },
});

const PROGRAM = `
import createClient from 'openapi-fetch';
export async function run(baseUrl: string) {
  const client = createClient<paths>({ baseUrl });
  const seen: (string | number)[] = [];
  for (const path of ['/api/taken', '/api/moved'] as const) {
    const { error } = await client.GET(path);
    if (error?.code === 'SeatTaken') seen.push(error.details.row);
    else if (error?.code === 'ShowMoved') seen.push(error.details.to.slice(0, 4));
    else if (error?.code === 'TooYoung') seen.push(error.details.age);
    else if (error?.code === 'ResourceNotFound' || error?.code === 'Unknown') seen.push(error.detail);
  }
  const { error } = await client.GET('/api/closed');
  if (error?.code === 'HallClosed') seen.push(error.detail);
  return seen;
}`;
const WRONG = `
const { error } = {} as { error: paths['/api/taken']['get']['responses'][409]['content']['application/problem+json'] };
if (error.code === 'ShowMoved') error.details.row;`;

test('a generated client narrows the details by the code', async () => {
  const declared = [hall.SeatTaken, hall.ShowMoved, hall.TooYoung, errors.NotFound];
  const addRoutes = (router) =>
    router
      .get('/taken', respond({ errors: declared }, throwing(hall.SeatTaken({ details: { row: 3 } }))))
      .get(
        '/moved',
        respond({ errors: declared }, throwing(hall.ShowMoved({ details: { to: new Date(0) } }))),
      )
      .get('/closed', respond({ errors: [...declared, hall.HallClosed] }, throwing(hall.HallClosed())));
  const { app, document } = documented(addRoutes, {}, restApi({ format: problemFormat({ code: 'name' }) }));

  const folder = mkdtempSync(join(tmpdir(), 'express-envelope-'));
  writeFileSync(join(folder, 'openapi.json'), JSON.stringify(document));
  const { stdout: types } = await runNode([
    '__tests__/full/node_modules/openapi-typescript/bin/cli.js',
    join(folder, 'openapi.json'),
  ]);
  rmSync(folder, { recursive: true });

  expect(typeErrors({ 'right.mts': types + PROGRAM, 'wrong.mts': types + PROGRAM + WRONG })).toEqual([
    expect.stringMatching(/wrong.*'row' does not exist/),
  ]);
  expect(await runExample(PROGRAM, require).run(await serve(app))).toEqual([3, '1970', 'Closed']);
});
