import express from 'express';

test('runs on the Express version that the project is named after', () => {
  // Express 5 dropped app.del.
  expect('del' in express() ? 4 : 5).toBe(EXPRESS_MAJOR);
});
