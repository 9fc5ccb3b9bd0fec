import express from 'express';
import { defineErrors, envelope, errors, reply, serviceErrorFormat, validateParams } from 'express-envelope';
import { z } from 'zod';

const stageErrors = defineErrors({
  StageDoesNotExist: { code: 5101, kind: 'state', status: 404, text: 'No such stage' },
  StageAlreadyExists: { code: 5102, kind: 'state', status: 409, text: 'The stage exists already' },
});

/** The apps of each stage. */
const stages = new Map([['production', ['web']]]);

function appsOf(stage: string): string[] {
  const apps = stages.get(stage);
  if (!apps) throw stageErrors.StageDoesNotExist();
  return apps;
}

const router = express.Router();

// ?limit=5 arrives as a number, because the schema says it is one.
router.get(
  '/stages',
  validateParams(z.object({ limit: z.int().min(1).max(100).default(20) })),
  (_req, res) => {
    reply(res, [...stages.keys()].slice(0, res.locals.params.limit));
  },
);

// A message that is a validator's name becomes the rule.
const newStage = z.object({
  name: z
    .string()
    .min(3)
    .regex(/^[a-z-]*$/, 'stage_name_invalid'),
});
router.post('/stages', validateParams(newStage), (_req, res) => {
  const { name } = res.locals.params;
  if (stages.has(name)) throw stageErrors.StageAlreadyExists();
  stages.set(name, []);
  reply(res.status(201), { name, apps: [] });
});

router.get('/stages/:name', (req, res) => {
  reply(res, { name: req.params.name, apps: appsOf(req.params.name) });
});

const commit = z.object({
  stage: z.string(),
  changeset: z.object({ commands: z.array(z.object({ createApp: z.string().min(1) })) }),
});
router.post('/stages/:stage/commits', validateParams(commit), (_req, res) => {
  const { stage, changeset } = res.locals.params;
  const apps = [...appsOf(stage)];
  // Rules that need the app's state are thrown as field issues too.
  const issues = changeset.commands.flatMap(({ createApp }, index) => {
    const isTaken = apps.includes(createApp);
    apps.push(createApp);
    return isTaken
      ? { path: ['changeset', 'commands', index], rule: 'taken', message: 'exists already' }
      : [];
  });
  if (issues.length > 0) throw errors.InvalidArguments({ issues });
  stages.set(stage, apps);
  reply(res);
});

const api = envelope({ format: serviceErrorFormat(), requestEnvelope: false });

export const app = express().use('/api', api.before, router, api.after);
