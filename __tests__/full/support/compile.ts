import { join, relative } from 'node:path';
import ownTypeScript from 'typescript';

export const root = join(__dirname, '../../..');

/** Type-checks sources, by file name, against the built package as a user's strict project would. */
export function typeErrors(sources, { ts = ownTypeScript, paths = {}, declaration = false } = {}) {
  const files = new Map(
    Object.entries(sources).map(([name, text]) => [
      join(root, '__tests__/full/virtual', name).replaceAll('\\', '/'),
      text,
    ]),
  );
  const options = {
    strict: true,
    noEmit: true,
    declaration,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node16,
    moduleDetection: ts.ModuleDetectionKind.Force,
    types: ['node'],
    // The sources stand beside the libraries that they import, and so outside the package.
    paths: {
      ...paths,
      'express-envelope': [join(root, 'dist/index.d.ts')],
      'express-envelope/*': [join(root, 'dist/*/index.d.ts')],
    },
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (path) => files.get(path) ?? readFile(path);
  host.getCurrentDirectory = () => root;
  return ts
    .getPreEmitDiagnostics(ts.createProgram([...files.keys()], options, host))
    .map(({ file, start, messageText }) => {
      const place = file
        ? `${relative(root, file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1}`
        : '';
      return `${place} ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
    });
}
