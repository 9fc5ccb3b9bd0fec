// Preloaded into a spawned process, so that it runs on the built package and on the Express of the test that started it.
const Module = require('node:module');

// The project can import itself by name, but the fixtures are in a package of their own.
const fromProject = Module.createRequire(require.resolve('../../../package.json'));
const entries = new Map(
  ['', '/cli', '/client', '/openapi'].map((entry) => [
    `express-envelope${entry}`,
    fromProject.resolve(`express-envelope${entry}`),
  ]),
);
if (process.env.EXPRESS_MAJOR === '4') entries.set('express', fromProject.resolve('express4'));

const resolve = Module._resolveFilename;
Module._resolveFilename = (request, ...rest) =>
  entries.get(request) ?? resolve.call(Module, request, ...rest);
