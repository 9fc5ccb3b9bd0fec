// Requests per second of each app, as a ratio to its suite's hand-written one in the same round.
import assert from 'node:assert/strict';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { median, startServer } from './child.mjs';
import { measure } from './loads.mjs';
import { suites } from './suites.mjs';

const { values: options } = parseArgs({
  options: {
    quick: { type: 'boolean' },
    rounds: { type: 'string' },
    seconds: { type: 'string' },
    suite: { type: 'string', multiple: true, default: Object.keys(suites) },
    app: { type: 'string', multiple: true },
  },
});
const rounds = Number(options.rounds ?? (options.quick ? 3 : 9));
const seconds = Number(options.seconds ?? (options.quick ? 1 : 2));

function checkNames(kind, given, known) {
  for (const name of given)
    assert.ok(known.includes(name), `No ${kind} is named ${name}; use one of: ${known.join('; ')}`);
}

/** For each app and each load, the rate in every round. */
async function run(suite, names, loads) {
  const rates = names.map(() => loads.map(() => []));
  for (let round = 0; round < rounds; round += 1) {
    // New processes each round, so that one lucky compilation cannot colour every sample.
    const servers = await Promise.all(names.map((name) => startServer('serve.mjs', [suite, name])));
    const order = names.map((_name, at) => (at + round) % names.length);
    for (const at of order) for (const load of loads) await measure(names[at], servers[at].url, load, 1);
    for (const [column, load] of loads.entries()) {
      for (const at of order)
        rates[at][column].push(await measure(names[at], servers[at].url, load, seconds));
      const shown = names.map((name, at) => `${name} ${Math.round(rates[at][column][round])}`);
      console.error(`${suite} ${round + 1}/${rounds}, ${load.name}: ${shown.join('; ')}`);
    }
    await Promise.all(servers.map((server) => server.stop()));
  }
  return rates;
}

function cell(samples, baseline) {
  if (samples === baseline) return `${Math.round(median(samples))} req/s`;
  const ratios = samples.map((rate, round) => rate / baseline[round]);
  return `${median(ratios).toFixed(2)}x (${Math.min(...ratios).toFixed(2)}-${Math.max(...ratios).toFixed(2)})`;
}

checkNames('suite', options.suite, Object.keys(suites));
checkNames('app', options.app ?? [], [
  ...new Set(options.suite.flatMap((suite) => Object.keys(suites[suite].apps))),
]);
console.log(
  `Node ${process.version}, ${cpus().length} x ${cpus()[0].model}. Median (lowest-highest) of ${rounds} rounds.`,
);
for (const suite of options.suite) {
  const chosen = options.app ?? (options.quick && suites[suite].quick);
  const names = Object.keys(suites[suite].apps).filter(
    (name, at) => at === 0 || !chosen || chosen.includes(name),
  );
  const { loads } = suites[suite];
  const rates = await run(suite, names, loads);
  console.log(
    `\n| ${suite} | ${loads.map(({ name }) => name).join(' | ')} |\n|${' --- |'.repeat(loads.length + 1)}`,
  );
  for (const [at, name] of names.entries())
    console.log(
      `| ${name} | ${rates[at].map((samples, column) => cell(samples, rates[0][column])).join(' | ')} |`,
    );
}
