import { only } from '../jest.config.mjs';

export default { testTimeout: 60_000, projects: [only('interop', 4), only('interop', 5)] };
