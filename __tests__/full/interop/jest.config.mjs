import { shared } from '../../../jest.config.mjs';
import { only } from '../jest.config.mjs';

export default { testTimeout: shared.testTimeout, projects: [only('interop', 4), only('interop', 5)] };
