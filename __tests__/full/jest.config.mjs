import { onExpress, shared } from '../../jest.config.mjs';

const everything = (major) => ({
  ...onExpress(major),
  testPathIgnorePatterns: ['/node_modules/', '/full/static/', '/full/interop/'],
});

export const only = (folder, major) => ({
  ...onExpress(major),
  testMatch: [`<rootDir>/__tests__/full/${folder}/*.test.ts`],
  testPathIgnorePatterns: [],
});

export default {
  ...shared,
  rootDir: '../..',
  projects: [everything(4), everything(5), { ...only('static', 5), displayName: 'static' }],
};
