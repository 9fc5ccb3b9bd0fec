// Preloaded into a spawned process, so that it runs on the same Express as the test that started it.
if (process.env.EXPRESS_MAJOR === '4') {
  require('express4');
  require.cache[require.resolve('express')] = require.cache[require.resolve('express4')];
}
