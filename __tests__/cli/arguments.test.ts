import { parseArguments } from '../../lib/cli/arguments';
import { planRequest } from '../../lib/cli/plan';

test.each([
  ['a b --x 1 -y 2', ['a', 'b'], { x: '1', y: '2' }, []],
  ['a -v --x -1.5 --y -.5', ['a'], { v: 'true', x: '-1.5', y: '-.5' }, ['v']],
  ['a -5 --x=--y --z=', ['a', '-5'], { x: '--y', z: '' }, []],
  ['--x --x 2 --y 1 --y', [], { x: '2', y: 'true' }, ['y']],
  [
    '-I 2 --json-debug-g --json-input -',
    [],
    { indent: '2', debugFossilG: 'true', 'json-input': '-' },
    ['debugFossilG'],
  ],
  ['a --x -- -b --c', ['a', '-b', '--c'], { x: 'true' }, ['x']],
])('reads %s', (line, words, options, flags) => {
  expect(parseArguments(line.split(' '))).toEqual({
    words,
    options: new Map(Object.entries(options)),
    earlier: line.startsWith('--x --x') ? [['y', '1']] : [],
    flags: new Set(flags),
    problem: undefined,
  });
});

test.each([
  ['a --password two words', 'Argument 4 belongs to no option; command words come first'],
  ['a --json-debug-g b', 'Argument 3 belongs to no option; command words come first'],
  ['a -I', '-I needs a value'],
  ['a --jsonp --x', '--jsonp needs a value'],
  ['a --=secret', '--= is not an option; write --name'],
  ['a ---x', '---x is not an option; write --name'],
])('refuses %s', (line, problem) => {
  expect(parseArguments(line.split(' ')).problem).toBe(problem);
});

test('a word is escaped only where a path needs it', async () => {
  const { url } = await planRequest(parseArguments(['users', '@me', 'a:b', 'c/d?#%']));
  expect(url).toBe('/users/@me/a:b/c%2Fd%3F%23%25');
});
