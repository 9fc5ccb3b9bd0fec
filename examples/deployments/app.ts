import express from 'express';
import {
  authenticate,
  errors,
  reply,
  requireUser,
  restApi,
  serviceErrorFormat,
  validateParams,
} from 'express-envelope';
import { z } from 'zod';
import { setOpsErrors } from './errors';

/** The apps of each stage. */
const stages = new Map([['production', ['web']]]);

function appsOf(stage: string): string[] {
  const apps = stages.get(stage);
  if (!apps) throw setOpsErrors.StageDoesNotExist();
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
  if (stages.has(name)) throw setOpsErrors.StageAlreadyExists();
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
  if (issues.length > 0) throw setOpsErrors.ChangesetInvalid({ issues });
  stages.set(stage, apps);
  reply(res);
});

// A real service would make a token for each login, and check a stored hash.
const TOKEN = 'demo-token';
router.post('/sessions', validateParams(z.object({ password: z.string() })), (_req, res) => {
  if (res.locals.params.password !== 'demo') throw errors.LoginNoMatch();
  reply(res, { token: TOKEN });
});

// No backup store is connected, so this always ends in a fault.
router.post('/backups', authenticate({ verify: (token) => token === TOKEN }), requireUser(), () => {
  throw errors.Database({ cause: new Error('No backup store is configured') });
});

const api = restApi({ format: serviceErrorFormat({ strict: true }) });

export const app = express().use('/api', api.before, router, api.after);
