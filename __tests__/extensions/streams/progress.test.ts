import { once } from 'node:events';
import { get } from 'node:http';
import compression from 'compression';
import express from 'express';
import { deadline, respond, streamProgress } from 'express-envelope';
import { stopClock } from '../../support/clock';
import { apiWith, drain, gate, logged, send, serve, throwing } from '../../support/http';

const streaming = (runs, ended = () => undefined) =>
  respond((_req, res) =>
    streamProgress(res, { event: 'save', steps: runs.map((run, at) => ({ action: `S${at}`, run })) }).then(
      ended,
    ),
  );
const linesOf = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
const { pid } = process;
const event = 'save';
const time = expect.stringMatching(/^\d+\.\d+$/);

test('writes the event protocol', async () => {
  const { text, headers } = await send(express().use(streaming([() => 1, async () => 2])), '/');
  expect(headers['content-type']).toMatch(/^application\/x-ndjson/);
  expect(linesOf(text)).toEqual([
    { steps: 2, pid, args: '', event },
    { step: 1, pid, action: 'S0', event, state: 'running' },
    { progress: '0.50', time, exit: 0, event, state: 'done', step: 1, pid, action: 'S0' },
    { step: 2, pid, action: 'S1', event, state: 'running' },
    { progress: '1.00', time, exit: 0, event, state: 'done', step: 2, pid, action: 'S1' },
    { pid, status: 'success', event },
  ]);
});

test('a failing step ends the event, and only the log says why', async () => {
  const later = jest.fn();
  const { text } = await send(
    apiWith({ '/x': streaming([throwing(new Error('disk full')), later]) }),
    '/json/x',
  );
  expect(linesOf(text).slice(2)).toMatchObject([{ exit: 1, state: 'done' }, { status: 'failed' }]);
  expect(later).not.toHaveBeenCalled();
  expect(text).not.toContain('disk full');
  expect(logged()).toMatch(/1902.*S0 failed in save.*disk full/s);
});

test.each([
  ['without compression', express()],
  ['with compression', express().use(compression({ threshold: 0, filter: () => true }))],
])('the first line arrives while a step is pending, %s', async (_title, app) => {
  const step = gate();
  const response = await fetch(await serve(app.use(streaming([() => step.opened]))));
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = (await reader.read()).value;
  expect(linesOf(text)[0]).toMatchObject({ steps: 1 });
  step.open();
  for (let part; !(part = await reader.read()).done;) text += part.value;
  expect(linesOf(text).at(-1).status).toBe('success');
});

test('a disconnect aborts the step, skips the rest and logs nothing', async () => {
  const [started, ended, later] = [gate(), gate(), jest.fn()];
  const first = (signal) => {
    started.open();
    return once(signal, 'abort');
  };
  const request = get(await serve(express().use(streaming([first, later], ended.open)))).on(
    'error',
    () => undefined,
  );
  await started.opened;
  request.destroy();
  expect([await ended.opened, later.mock.calls, logged()]).toEqual(['failed', [], '']);
});

test('a deadline ends the event as failed', async () => {
  stopClock();
  const outlast = (signal) => Promise.all([once(signal, 'abort'), jest.advanceTimersByTime(50)]);
  const steps = [outlast, jest.fn()];
  const { text } = await send(apiWith({ '/x': [deadline(50), streaming(steps)] }), '/json/x');
  expect([linesOf(text).at(-1).status, steps[1].mock.calls]).toEqual(['failed', []]);
});

test('waits for a client that does not read', async () => {
  const run = jest.fn();
  const steps = Array(32).fill({ action: 'x'.repeat(1e6), run });
  const app = express().use((_req, res) => void streamProgress(res, { event, steps }));
  const [response] = await once(get(await serve(app)), 'response');
  for (let turn = 0; turn < 50; turn += 1) await drain();
  expect(run.mock.calls.length).toBeLessThan(32);
  await once(response.resume(), 'end');
  expect(run).toHaveBeenCalledTimes(32);
});
