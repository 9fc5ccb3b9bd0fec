import { runCli } from 'express-envelope/cli';
import { app } from './app';

void runCli(app, { mount: '/json' }).then((status) => {
  process.exitCode = status;
});
