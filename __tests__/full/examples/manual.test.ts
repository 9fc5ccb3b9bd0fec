// Runs each example of the manual that listens on port 3000, and the curl commands under it.
// With UPDATE_DOCS=1 it writes the real output into the pages.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import express from 'express';
import { root } from '../support/compile';
import { curl, EXCHANGE, steady } from '../support/curl';
import { pages, runExample } from '../support/docs';
import { serve } from '../../support/http';

const withCommands = Object.keys(pages).filter(
  (path) => pages[path].includes('\n$ curl ') && !path.includes('tutorial'),
);

test.each(withCommands)('%s shows real output', async (path) => {
  let app;
  jest.spyOn(express.application, 'listen').mockImplementation(function () {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the app that the example would serve
    app = this;
  });
  let page = pages[path];
  for (const [, language, block] of pages[path].matchAll(/^```(\w+)\n(.*?)^```/gms)) {
    if (block.includes('.listen(3000')) runExample(block, require);
    for (const [exchange, command, shown] of language === 'console' ? block.matchAll(EXCHANGE) : []) {
      const output = await curl(command, await serve(app));
      if (!process.env.UPDATE_DOCS) expect([command, steady(output)]).toEqual([command, steady(shown)]);
      else if (steady(output) !== steady(shown))
        page = page.replace(exchange, () => `$ ${command}\n${output}\n`);
    }
  }
  if (page !== pages[path]) writeFileSync(join(root, path), page);
});
