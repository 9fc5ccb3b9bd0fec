import { setTimeout } from 'node:timers/promises';
import express from 'express';
import {
  envelope,
  esmithRecord,
  hints,
  nethServerFormat,
  reply,
  respond,
  streamProgress,
  validateParams,
} from 'express-envelope';
import { z } from 'zod';

const hosts = new Map([['goofy', { Description: 'Goofy workstation', IpAddress: '192.168.1.22' }]]);

const router = express.Router();

router.get('/read', (_req, res) => {
  reply(
    res,
    [...hosts].map(([name, props]) => esmithRecord(name, 'local', props)),
  );
});

router.get('/hints', (_req, res) => {
  const undescribed = [...hosts].filter(([, props]) => props.Description === '');
  reply(
    res,
    hints({ details: Object.fromEntries(undescribed.map(([name]) => [name, 'missing_description'])) }),
  );
});

const newHost = validateParams(
  z.object({
    name: z.string().refine((name) => /^[a-z\d-]+(\.[a-z\d-]+)+$/i.test(name), {
      params: { rule: 'valid_hostname_fqdn' },
    }),
    IpAddress: z.ipv4(),
    Description: z.string().default(''),
  }),
);

router.post('/validate', newHost, (_req, res) => {
  reply(res);
});

router.post(
  '/create',
  newHost,
  respond((_req, res) => {
    const { name, ...props } = res.locals.params;
    return streamProgress(res, {
      event: 'host-create',
      steps: [
        { action: 'S05save-record', run: () => hosts.set(name, props) },
        // A pause stands in for restarting a service.
        { action: 'S90adjust-services', run: (signal) => setTimeout(300, undefined, { signal }) },
      ],
    });
  }),
);

// Raw output needs no option: res.send is untouched.
router.get('/execute', (_req, res) => {
  res.type('text').send([...hosts].map(([name, { IpAddress }]) => `${IpAddress} ${name}\n`).join(''));
});

const api = envelope({ format: nethServerFormat(), requestEnvelope: false });

export const app = express().use('/hosts', api.before, router, api.after);
