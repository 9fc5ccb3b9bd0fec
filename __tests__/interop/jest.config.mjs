import { onExpress } from '../../jest.config.mjs';

const interop = (project) => ({
  ...project,
  rootDir: `${import.meta.dirname}/../..`,
  testMatch: ['<rootDir>/__tests__/interop/*.test.ts'],
  testPathIgnorePatterns: [],
});

export default {
  testTimeout: 60_000,
  projects: [interop(onExpress(4, { '^express$': 'express4' })), interop(onExpress(5))],
};
