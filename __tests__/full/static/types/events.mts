import express from 'express';
import { provide, respondWithEvents } from 'express-envelope';
import * as v from 'valibot';
import { z } from 'zod';

const events = { progress: z.object({ percent: z.int() }), done: v.object({ at: v.string() }) };
const job = provide(() => ({ job: { id: 7 } }));

export const watch = respondWithEvents({ use: [job], events, heartbeat: 1000 }, async function* (_req, res) {
  exactly<AbortSignal>()(res.locals.signal);
  yield;
  yield { event: 'progress', data: { percent: res.locals.job.id } };
  yield { event: 'done', data: { at: new Date() }, id: '17' };
  // @ts-expect-error nothing in the list gives a user
  void res.locals.user;
});

express.Router().get(
  '/:id',
  respondWithEvents(async function* (req) {
    yield { event: 'anything', data: req.params.id };
  }),
);

// @ts-expect-error no schema has that name
respondWithEvents({ events }, async function* () {
  yield { event: 'progres', data: { percent: 1 } };
});
// @ts-expect-error that is the data of another event
respondWithEvents({ events }, async function* () {
  yield { event: 'done', data: { percent: 1 } };
});
