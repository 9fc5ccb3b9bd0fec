const shared = {
  transform: {
    '\\.[jt]s$': ['ts-jest', { tsconfig: '<rootDir>/__tests__/tsconfig.json', diagnostics: false }],
  },
  // These ship as ES modules only.
  transformIgnorePatterns: ['/node_modules/(?!(arktype|arkregex|@ark|celebrate|jose)/)'],
  setupFilesAfterEnv: ['<rootDir>/__tests__/support/setup.ts'],
};

const sources = {
  '^express-envelope$': '<rootDir>/lib/index.ts',
  '^express-envelope/(cli|client|openapi)$': '<rootDir>/lib/$1/index.ts',
  '^(\\.\\.?/.*)\\.js$': ['$1.js', '$1'],
};

export const onExpress = (major, mapping) => ({
  ...shared,
  displayName: `express ${major}`,
  globals: { EXPRESS_MAJOR: major },
  testMatch: ['<rootDir>/__tests__/**/*.test.ts'],
  testPathIgnorePatterns: ['/__tests__/static/', '/__tests__/interop/'],
  moduleNameMapper: { ...sources, ...mapping },
});

export default {
  testTimeout: 30_000,
  collectCoverageFrom: ['lib/**/*.ts'],
  projects: [
    onExpress(4, { '^express$': 'express4' }),
    onExpress(5),
    {
      ...shared,
      displayName: 'static',
      testMatch: ['<rootDir>/__tests__/static/*.test.ts'],
      moduleNameMapper: sources,
    },
  ],
};
