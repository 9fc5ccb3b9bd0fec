const PACKAGES_OF_ES_MODULES = 'arktype|arkregex|@ark|celebrate|jose|@seriousme';

/** The tests that need no build and only the project's own dependencies, on one major version of Express. */
export const onExpress = (major) => ({
  displayName: `express ${major}`,
  rootDir: import.meta.dirname,
  globals: { EXPRESS_MAJOR: major },
  testMatch: ['<rootDir>/__tests__/**/*.test.ts'],
  testPathIgnorePatterns: ['/node_modules/', '/__tests__/full/'],
  transform: { '\\.[jt]s$': '<rootDir>/__tests__/support/transform.cjs' },
  transformIgnorePatterns: [`/node_modules/(?!(${PACKAGES_OF_ES_MODULES})/)`],
  setupFilesAfterEnv: ['<rootDir>/__tests__/support/setup.ts'],
  moduleNameMapper: {
    '^express-envelope$': '<rootDir>/lib/index.ts',
    '^express-envelope/(cli|client|openapi)$': '<rootDir>/lib/$1/index.ts',
    '^(\\.\\.?/.*)\\.js$': ['$1.js', '$1'],
    ...(major === 4 && { '^express$': 'express4' }),
  },
});

export const shared = {
  // This only ends a test that hangs. One that works must stay far below it, even on a busy machine.
  testTimeout: 180_000,
  // Jest keeps one core free by default, which on a two-core machine leaves a single worker.
  maxWorkers: '100%',
  collectCoverageFrom: ['lib/**/*.ts'],
};

export default { ...shared, ...onExpress(5) };
