import { once } from 'node:events';
import { app } from '../../../examples/wiki/app';
import { send } from '../../support/http';
import { startNode } from '../support/spawn';

const withoutTimes = ({ text }) => text.replace(/"(timestamp|procTimeMs)":\d+/g, '');

test('the read commands answer the same from every worker of a cluster', async () => {
  const primary = startNode(['--import', 'tsx', '__tests__/full/fixtures/cluster.cjs']);
  try {
    const url = `http://127.0.0.1:${Number((await once(primary.stdout, 'data'))[0])}`;
    for (const path of [
      '/version',
      '/whoami',
      '/resultCodes',
      '/wiki/list?v=1',
      '/wiki/get/Nope',
      '/timeline/wiki',
      '?command=wiki/get/Home',
    ]) {
      const expected = withoutTimes(await send(app, `/json${path}`));
      const workers = new Set();
      for (let tries = 0; workers.size < 2 && tries < 50; tries += 1) {
        const response = await send(url, `/json${path}`, { headers: { Connection: 'close' } });
        workers.add(response.headers['x-worker']);
        expect(withoutTimes(response)).toBe(expected);
      }
      expect(workers.size).toBe(2);
    }
  } finally {
    primary.kill();
  }
});
