import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import express from 'express';
import { runCli } from 'express-envelope/cli';
import { runNode, startNode } from '../support/spawn';

const FIXTURE = '__tests__/full/fixtures/cli.cjs';
const cli = (line, input = '', APP = 'preset') => runNode([FIXTURE, ...line.split(' ')], input, { APP });

test.each([
  ['version', '', EXPRESS_MAJOR],
  ['echo --n -5 -t=a=b&c --flag', '', { n: -5, text: 'a=b&c', flag: true, mode: 'cli' }],
  ['echo -- --a/b?%41', '', { text: '--a/b?%41', mode: 'cli' }],
  ['post --n 1', '', ['POST', 1]],
  ['get --json-input -', '{"payload":{"n":2}}', ['GET', 2]],
  ['ports', '', []],
])('%s gives its payload', async (line, input, payload) => {
  expect(await cli(line, input)).toMatchObject({ status: 0, stderr: '', body: { payload } });
});

test.each([
  ['denied', 2002, 'Not you'],
  ['nope', 1102, 'No such command: /nope'],
  ['echo --text', 3002, 'text: needs a value'],
  ['echo ..', 1101, '..'],
  ['--n 1 echo', 1101, 'command words come first'],
])('%s is %d, not dumbed down', async (line, code, reason) => {
  const body = { resultCode: `FOSSIL-${code}`, resultText: expect.stringContaining(reason) };
  expect(await cli(line)).toMatchObject({ status: 1, stderr: '', body });
});

test.each([
  ['parser', 'get --json-input -', { payload: ['GET', 2] }],
  ['bare', 'post', { payload: ['POST', null] }],
  ['catchAll', 'post', { payload: ['POST', null] }],
  ['bare', 'nope', { resultCode: 'FOSSIL-1102', resultText: 'No such command: /nope' }],
  ['bare', 'denied', { resultCode: 'FOSSIL-2002', command: 'denied' }],
  ['bare', 'echo --json-input missing.json', { resultCode: 'FOSSIL-1111' }],
  ['catchAll', 'echo --json-input missing.json', { resultCode: 'FOSSIL-1111' }],
])('in the %s app, %s ends in an envelope', async (app, line, body) => {
  expect(await cli(line, '{"payload":{"n":2}}', app)).toMatchObject({ status: body.payload ? 0 : 1, body });
});

test('raw output is printed as it is', async () => {
  expect(await cli('raw')).toMatchObject({ status: 0, stdout: 'as it is' });
});

test.each([
  ['hang', 'stopped without finishing'],
  ['half', 'broke'],
])('an answer that never ends (%s) is a failure', async (line, reason) => {
  expect(await cli(line)).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
});

test('10 MB arrives whole through a pipe, even if the process exits at once', async () => {
  const { status, body } = await cli('big');
  expect([status, body.payload === 'é'.repeat(5_000_000)]).toEqual([0, true]);
});

test('a pipe that is closed early prints no stack', async () => {
  const child = startNode([FIXTURE, 'big']);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['', [0, null]]);
});

test('--help lists the options and runs nothing', async () => {
  expect(await cli('denied --help')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('--json-input FILE'),
  });
});

test.each([
  [express.Router(), {}, 'must be an Express app'],
  [express(), { mount: 'json' }, "mount must be a path such as '/json'"],
  [express(), { argv: 'wiki list' }, 'argv must be an array of strings'],
])('misuse %# names the fix', async (app, options, message) => {
  await expect(runCli(app, options)).rejects.toThrow(message);
});
