// Runs the manual's upload example, and the `curl -F` commands under it.
import express from 'express';
import { steady } from '../support/curl';
import { blocksOf, pages, runExample } from '../support/docs';
import { serve } from '../../support/http';

const page = pages['docs/streams.md'];
const exchanges = [...page.matchAll(/^\$ curl localhost:3000(\S+) (-F .*)\n(.*)$/gm)];

function formOf(options) {
  const form = new FormData();
  for (const [, name, value] of options.matchAll(/-F '?(\w+)=([^' ]+)/g)) {
    const [, fileName, type] = /^@(.*);type=(.*)$/.exec(value) ?? [];
    form.append(name, fileName ? new File(['abc'], fileName, { type }) : value);
  }
  return form;
}

test('the upload example shows real output', async () => {
  const listen = jest.spyOn(express.application, 'listen').mockImplementation(() => undefined);
  runExample(
    blocksOf(page, 'ts').find((code) => code.includes('multer(')),
    require,
  );
  const origin = await serve(listen.mock.contexts[0]);

  expect(exchanges).toHaveLength(2);
  for (const [, path, options, shown] of exchanges) {
    const response = await fetch(origin + path, { method: 'POST', body: formOf(options) });
    expect(steady(await response.text())).toBe(steady(shown));
  }
});
