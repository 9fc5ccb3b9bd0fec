// Node pays for each file that it loads, so it gets core.js, which all entry points share, and one file for each of them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const SIDE_ENTRIES = ['cli', 'openapi'];

/** Only a chunked or compressed body needs body-parser, and beside Express 4 it would be a second copy to load. */
const lateBodyParser = {
  name: 'late body-parser',
  setup(bundler) {
    bundler.onResolve({ filter: /^body-parser$/, namespace: 'file' }, ({ path }) => ({
      path,
      namespace: 'late',
    }));
    bundler.onLoad({ filter: /./, namespace: 'late' }, () => ({
      contents: "export const raw = (options) => require('body-parser').raw(options);",
      resolveDir: '.',
    }));
  },
};

/** The checks are imported as a namespace, which core.js does not export. They hold no state, so each entry has a copy. */
const restFromCore = {
  name: 'the rest from core.js',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\.\// }, ({ path }) =>
      path.endsWith('/checks.js') ? undefined : { path: '../core.js', external: true },
    ),
};

/**
 * esbuild renames what hides an outer name, as the `respond` inside `respond` does, and stacks and traces would show
 * that. Its own remedy, `keepNames`, costs time for each closure of each request.
 */
function restoreNames(code) {
  const renamed = /^ +.*function (([a-z]\w*?)\d+)\(|= class (_(\w+))/gm;
  return [...code.matchAll(renamed)].reduce((rest, match) => {
    const [given, own] = match.slice(1).filter(Boolean);
    const isOuterToo = new RegExp(`^(?:var|(?:async )?function) ${given}\\b`, 'm').test(code);
    return isOuterToo ? rest : rest.replace(new RegExp(`\\b${given}\\b`, 'g'), own);
  }, code);
}

async function bundle(lines, resolveDir, outfile, plugin) {
  const { outputFiles } = await build({
    stdin: { contents: [...new Set(lines)].join('\n'), resolveDir },
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    // Jest before version 27 does not know the `node:` prefix.
    supported: { 'node-colon-prefix-require': false },
    define: { MODULE_EXPORTS: 'module.exports' },
    banner: { js: '"use strict";' },
    plugins: [plugin],
    write: false,
  });
  writeFileSync(outfile, restoreNames(outputFiles[0].text));
}

/** The names in a module's imports or exports from paths that start so, each with its path. */
function namesIn(file, start) {
  const statements = readFileSync(file, 'utf8').matchAll(/^(?:im|ex)port \{(.*)\} from '(.*)'/gm);
  return [...statements]
    .filter(([, , path]) => path.startsWith(start))
    .flatMap(([, names, path]) =>
      names.split(',').map((name) => [name.trim().split(' ')[0], path.slice(start.length)]),
    )
    .filter(([name]) => name);
}

export async function bundleForNode(modules, folder) {
  const exported = namesIn(`${modules}/index.js`, './');
  const shared = SIDE_ENTRIES.flatMap((entry) =>
    readdirSync(`${modules}/${entry}`).flatMap((file) => namesIn(`${modules}/${entry}/${file}`, '../')),
  );
  // The public `errors` is not the one that the core shares, so the public names are kept apart.
  const names = [
    ...exported.map(([name, path]) => [name, `public_${name}`, path]),
    ...shared.map(([name, path]) => [name, name, path]),
  ];
  // For an `export`, esbuild defines two getters, which together took a twentieth of the time to load.
  const core = [
    ...names.map(([name, alias, path]) => `import { ${name} as ${alias} } from './${path}';`),
    `Object.assign(MODULE_EXPORTS, { ${[...new Set(names.map(([, alias]) => alias))].join(', ')} });`,
  ];
  await bundle(core, modules, `${folder}/core.js`, lateBodyParser);

  // In this form Node's `import` finds the names.
  const index = [
    "'use strict';",
    "Object.defineProperty(exports, '__esModule', { value: true });",
    "const core = require('./core.js');",
    ...exported.map(([name]) => `exports.${name} = core.public_${name};`),
  ];
  writeFileSync(`${folder}/index.js`, `${index.join('\n')}\n`);
  for (const entry of SIDE_ENTRIES)
    await bundle(
      ["export * from './index.js';"],
      `${modules}/${entry}`,
      `${folder}/${entry}/index.js`,
      restFromCore,
    );
}
