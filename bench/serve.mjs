import { suites } from './suites.mjs';

const [suite, app] = process.argv.slice(2);
process.send(await suites[suite].apps[app]());
process.on('disconnect', () => process.exit());
