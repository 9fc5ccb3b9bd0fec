import { runCli } from 'express-envelope/cli';
import { app } from './app';

// NethServer runs an API as a script: JSON on standard input, JSON on standard output, and an exit status.
const words = process.argv.slice(2);
const takesInput = ['validate', 'create', 'update', 'delete'].includes(words[0] ?? '');
const argv = [...words, '--indent', '0', ...(takesInput ? ['--json-input', '-'] : [])];

void runCli(app, { mount: '/hosts', argv }).then((status) => {
  process.exitCode = status;
});
