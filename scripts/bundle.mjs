// Node pays for each file that it loads, so it gets core.js, which all entry points share, and one file for each of them.
// The bundler is Rollup, since it leaves the names of inner functions and classes alone. esbuild would rename the
// `respond` inside `respond`, which stacks and traces show, and its `keepNames` costs time on each request.
import { relative, sep } from 'node:path';
import { rollup } from 'rollup';
import ts from 'typescript';

const ENTRIES = ['index', 'cli/index', 'openapi/index'];

/** The packages that only some requests need, with the function that we use of each. Express may have another version. */
const LATE_PACKAGES = new Map([
  ['body-parser', 'raw'],
  ['cookie', 'parse'],
]);

/** Rollup's mark for a module that is no file. */
const VIRTUAL = '\0';

/** Puts a module in the place of each late package, which requires it when its function is first called. */
const loadPackagesLate = {
  name: 'load packages late',
  resolveId: (specifier) => (LATE_PACKAGES.has(specifier) ? VIRTUAL + specifier : null),
  load(id) {
    if (!id.startsWith(VIRTUAL)) return null;
    const packageName = id.slice(VIRTUAL.length);
    const functionName = LATE_PACKAGES.get(packageName);
    return `let loaded;
      export function ${functionName}(...args) {
        loaded ??= require('${packageName}');
        return loaded.${functionName}(...args);
      }`;
  },
};

/** The syntax nodes that hold a string, with what makes a new one. TypeScript prints a new one with escapes. */
const STRING_FACTORIES = new Map([
  [ts.SyntaxKind.StringLiteral, ts.factory.createStringLiteral],
  [ts.SyntaxKind.NoSubstitutionTemplateLiteral, ts.factory.createNoSubstitutionTemplateLiteral],
  [ts.SyntaxKind.TemplateHead, ts.factory.createTemplateHead],
  [ts.SyntaxKind.TemplateMiddle, ts.factory.createTemplateMiddle],
  [ts.SyntaxKind.TemplateTail, ts.factory.createTemplateTail],
]);

/** A TypeScript transformer. One character beyond ASCII makes Node slower to read and compile the whole file. */
function escapeWideCharacters(context) {
  return function visit(node) {
    const createString = STRING_FACTORIES.get(node.kind);
    if (createString && /\P{ASCII}/u.test(node.text)) return createString(node.text);
    return ts.visitEachChild(node, visit, context);
  };
}

/** Prints each file again in ASCII and without comments. Lines and names stay, so that a stack is still useful. */
const printForQuickLoading = {
  name: 'print for quick loading',
  renderChunk(code) {
    const { outputText } = ts.transpileModule(code, {
      fileName: 'chunk.js',
      compilerOptions: { target: 'es2022', module: 'preserve', removeComments: true },
      transformers: { after: [escapeWideCharacters] },
    });
    return outputText;
  },
};

function isLoadedAtStart(specifier) {
  const isPackage = /^(?:node:|@)?[a-z][\w/-]*$/.test(specifier);
  return isPackage && !LATE_PACKAGES.has(specifier);
}

/** Bundles the ES modules in the folder `modules` into CommonJS files in `folder`. */
export async function bundleForNode(modules, folder) {
  function chunkOf(id) {
    if (id.startsWith(VIRTUAL)) return 'core';
    const [topLevelName] = relative(modules, id).split(sep);
    const belongsToOneEntry = ['index.js', 'cli', 'openapi'].includes(topLevelName);
    return belongsToOneEntry ? undefined : 'core';
  }

  const bundle = await rollup({
    input: Object.fromEntries(ENTRIES.map((entry) => [entry, `./${modules}/${entry}.js`])),
    external: isLoadedAtStart,
    plugins: [loadPackagesLate, printForQuickLoading],
    // A warning, such as one for a circle of imports, fails the build.
    onwarn(warning) {
      throw new Error(warning.message);
    },
  });
  await bundle.write({
    dir: folder,
    format: 'cjs',
    esModule: true,
    manualChunks: chunkOf,
    chunkFileNames: '[name].js',
    hoistTransitiveImports: false,
    // Jest before version 27 does not know the `node:` prefix.
    paths: (specifier) => specifier.replace(/^node:/, ''),
  });
  await bundle.close();
}
