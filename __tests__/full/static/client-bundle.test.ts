import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { root } from '../support/compile';

test('the client bundles for a browser on its own, in under 5 kB', () => {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents: "export * from 'express-envelope/client';", resolveDir: root },
    absWorkingDir: root,
    platform: 'browser',
    format: 'esm',
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((path) => !path.startsWith('dist/client/esm/'))).toEqual([
    '<stdin>',
  ]);
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(5000);
});
