// Strips types without checking them. `npm run typecheck` and the type tests do that.
const { pathToFileURL } = require('node:url');
const { transformSync } = require('esbuild');

exports.process = (source, sourcefile) =>
  transformSync(source, {
    sourcefile,
    loader: 'ts',
    format: 'cjs',
    sourcemap: 'both',
    // Jest's sandbox has neither `import()` nor `import.meta`.
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': JSON.stringify(pathToFileURL(sourcefile)) },
  });
