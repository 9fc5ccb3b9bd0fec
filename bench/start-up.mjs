// How long a new process takes to load the package, after Express.
import { execFileSync } from 'node:child_process';
import { median } from './child.mjs';

const PROGRAM = `
  const marks = [performance.now()];
  for (const name of ['express', 'express-envelope']) marks.push((require(name), performance.now()));
  console.log(JSON.stringify([marks[1] - marks[0], marks[2] - marks[1]]));`;

const runs = Array.from({ length: 21 }, () => JSON.parse(execFileSync(process.execPath, ['-e', PROGRAM])));
const [express, ours] = [0, 1].map((at) => median(runs.map((run) => run[at])).toFixed(0));
console.log(
  `Node ${process.version}: Express loads in ${express} ms, and express-envelope in ${ours} ms more.`,
);
