import { apps } from './apps.mjs';

process.send(await apps[process.argv[2]]());
process.on('disconnect', () => process.exit());
