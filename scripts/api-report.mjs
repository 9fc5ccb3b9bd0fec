// Writes a report of each entry point's public API to api/, from the types in dist/.
// With --check it changes nothing, and fails if a report is not the one that is checked in.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const requireTool = createRequire(join(root, '__tests__/full/package.json'));
const { Extractor, ExtractorConfig } = requireTool('@microsoft/api-extractor');

const ENTRY_POINTS = {
  index: 'dist/index.d.ts',
  cli: 'dist/cli/index.d.ts',
  openapi: 'dist/openapi/index.d.ts',
  client: 'dist/client/index.d.ts',
};

const isCheck = process.argv.includes('--check');
const reportFolder = join(root, 'api');

function configFor(name, typesFile, reportTempFolder) {
  const compilerOptions = {
    strict: true,
    module: 'node16',
    target: 'es2023',
    types: ['node'],
    skipLibCheck: true,
  };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: typesFile,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [typesFile] } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder,
        reportTempFolder,
        // A type that a public signature uses is part of the API, whether it is exported or not.
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });
}

const scratch = mkdtempSync(join(tmpdir(), 'express-envelope-api-'));
try {
  mkdirSync(reportFolder, { recursive: true });
  for (const [name, typesFile] of Object.entries(ENTRY_POINTS)) {
    const config = configFor(name, join(root, typesFile), scratch);
    const { succeeded, apiReportChanged } = Extractor.invoke(config, {
      localBuild: !isCheck,
      printApiReportDiff: isCheck,
    });
    if (!succeeded) process.exitCode = 1;
    if (isCheck && apiReportChanged) {
      console.error(
        `api/${name}.api.md is out of date. If the change is meant, run npm run api and add it to the changelog.`,
      );
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
