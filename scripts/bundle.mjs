// Node pays for each file that it loads, so it gets core.js and extensions.js, which all entry points share, and one
// file for each entry point. It also pays for each line, so index.js loads extensions.js only when an app first uses it.
// The bundler is Rollup, since it leaves the names of inner functions and classes alone. esbuild would rename the
// `respond` inside `respond`, which stacks and traces show, and its `keepNames` costs time on each request.
import { relative, resolve, sep } from 'node:path';
import { rollup } from 'rollup';
import ts from 'typescript';

/** The packages that only some requests need, with the function that we use of each. Express may have another version. */
const LATE_PACKAGES = new Map([
  ['body-parser', 'raw'],
  ['cookie', 'parse'],
]);

/** Rollup's mark for a module that is no file. */
const VIRTUAL = '\0';

/** The code of a module that stands in for some functions of another, and requires it when one of them is first called. */
function lateFunctions(specifier, names) {
  const functions = names.map(
    (name) => `export function ${name}(...args) {
      loaded ??= require('${specifier}');
      return loaded.${name}(...args);
    }`,
  );
  return ['let loaded;', ...functions].join('\n');
}

/** Puts a module in the place of each late package, which requires it when its function is first called. */
const loadPackagesLate = {
  name: 'load packages late',
  resolveId: (specifier) => (LATE_PACKAGES.has(specifier) ? VIRTUAL + specifier : null),
  load(id) {
    const packageName = id.slice(VIRTUAL.length);
    if (!id.startsWith(VIRTUAL) || !LATE_PACKAGES.has(packageName)) return null;
    return lateFunctions(packageName, [LATE_PACKAGES.get(packageName)]);
  },
};

const LATE_INDEX = `${VIRTUAL}index`;

/** Makes the main entry point from the real index. Whatever that exports from the extensions is a function. */
const loadExtensionsLate = (modules) => ({
  name: 'load extensions late',
  resolveId: (specifier) => (specifier === LATE_INDEX ? specifier : null),
  async load(id) {
    if (id !== LATE_INDEX) return null;
    const { exportedBindings } = await this.load({ id: resolve(modules, 'index.js') });
    const reexports = [];
    const lateNames = [];
    for (const [source, names] of Object.entries(exportedBindings)) {
      if (source.startsWith('./extensions/')) lateNames.push(...names);
      else if (names.length > 0)
        reexports.push(`export { ${names.join()} } from ${JSON.stringify(resolve(modules, source))};`);
    }
    return [...reexports, lateFunctions('./extensions.js', lateNames)].join('\n');
  },
});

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

/** A module's id, and the ids of all that it imports, at any depth. */
function modulesImportedBy(entry, getModuleInfo) {
  const ids = new Set([entry]);
  // The loop also visits the ids that it adds.
  for (const id of ids) getModuleInfo(id).importedIds.forEach((imported) => ids.add(imported));
  return ids;
}

/** Bundles the ES modules in the folder `modules` into CommonJS files in `folder`. */
export async function bundleForNode(modules, folder) {
  let coreIds;

  function chunkOf(id, { getModuleInfo }) {
    const [topLevelName] = relative(modules, id).split(sep);
    const belongsToOneEntry = id === LATE_INDEX || ['cli', 'openapi'].includes(topLevelName);
    if (belongsToOneEntry) return undefined;
    coreIds ??= modulesImportedBy(LATE_INDEX, getModuleInfo);
    return coreIds.has(id) ? 'core' : 'extensions';
  }

  const bundle = await rollup({
    input: {
      index: LATE_INDEX,
      extensions: `./${modules}/index.js`,
      'cli/index': `./${modules}/cli/index.js`,
      'openapi/index': `./${modules}/openapi/index.js`,
    },
    // So extensions.js can also export what the other entry points need of it, without one more file.
    preserveEntrySignatures: 'allow-extension',
    external: isLoadedAtStart,
    plugins: [loadPackagesLate, loadExtensionsLate(modules), printForQuickLoading],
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
