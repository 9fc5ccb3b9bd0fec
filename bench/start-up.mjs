// How long a new process takes to load the package after Express, and how much of it a bundle keeps.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { median } from './child.mjs';

const PROGRAM = `
  const marks = [performance.now()];
  for (const name of ['express', 'express-envelope']) marks.push((require(name), performance.now()));
  marks.push((require('express-envelope').deadline(1), performance.now()));
  console.log(JSON.stringify(marks.slice(1).map((mark, at) => mark - marks[at])));`;

const runs = Array.from({ length: 21 }, () => JSON.parse(execFileSync(process.execPath, ['-e', PROGRAM])));
const [express, core, extensions] = [0, 1, 2].map((at) => median(runs.map((run) => run[at])).toFixed(0));
console.log(
  `Node ${process.version}: Express loads in ${express} ms, express-envelope in ${core} ms more, and its extensions in ${extensions} ms.`,
);

/** The minified kilobytes of this package's own code in a bundle of the given exports. */
function bundledSize(exported) {
  const { metafile } = buildSync({
    stdin: {
      contents: `export ${exported} from 'express-envelope';`,
      resolveDir: fileURLToPath(new URL('..', import.meta.url)),
    },
    external: ['body-parser', 'content-type', 'cookie', 'http-errors'],
    ...{ bundle: true, minify: true, platform: 'node', format: 'esm', write: false, metafile: true },
  });
  const inputs = Object.values(Object.values(metafile.outputs)[0].inputs);
  return inputs.reduce((sum, { bytesInOutput }) => sum + bytesInOutput, 0) / 1000;
}

for (const name of ['sniffJson', 'mergeEnvelope', 'coerceParams', 'writeEnvelope', 'dumbDownErrors'])
  console.log(`A bundle of ${name} has ${bundledSize(`{ ${name} }`).toFixed(1)} kB.`);
console.log(`A bundle of all exports has ${bundledSize('*').toFixed(1)} kB.`);
