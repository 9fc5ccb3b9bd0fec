import { closeServers } from './http';

// Faults are logged with console.error. Tests read it through `logged()`.
beforeEach(() => {
  jest.spyOn(console, 'error').mockImplementation(() => undefined);
  jest.spyOn(console, 'warn').mockImplementation(() => undefined);
});

afterEach(async () => {
  jest.useRealTimers();
  await closeServers();
  jest.restoreAllMocks();
});
