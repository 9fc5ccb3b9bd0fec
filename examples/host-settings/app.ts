import { setTimeout } from 'node:timers/promises';
import express from 'express';
import {
  errors,
  esmithRecord,
  hints,
  nethServerFormat,
  reply,
  respond,
  restApi,
  streamProgress,
  validateParams,
} from 'express-envelope';
import { z } from 'zod';

const hosts = new Map([['goofy', { Description: 'Goofy workstation', IpAddress: '192.168.1.22' }]]);

/** Stands in for the event that writes the hosts file, which needs at least one host. */
function expandTemplate(): string {
  if (hosts.size === 0) throw new Error('/etc/hosts would be empty');
  return [...hosts].map(([name, { IpAddress }]) => `${IpAddress} ${name}\n`).join('');
}

const router = express.Router();

router.get(
  '/read',
  respond({ summary: 'List the hosts' }, () =>
    [...hosts].map(([name, props]) => esmithRecord(name, 'local', props)),
  ),
);

router.get('/hints', (_req, res) => {
  const undescribed = [...hosts].filter(([, props]) => props.Description === '');
  const details = Object.fromEntries(undescribed.map(([name]) => [name, 'missing_description']));
  const general = { message: 'must_add_a_host', link: 'https://docs.example/hosts' };
  reply(res, hints(hosts.size === 0 ? general : { details }));
});

// It takes the records that /read gives. Only a new host needs a fully qualified name.
const hostRecord = validateParams(
  z.object({
    name: z.string().refine((name) => hosts.has(name) || /^[a-z\d-]+(\.[a-z\d-]+)+$/i.test(name), {
      params: { rule: 'valid_hostname_fqdn' },
    }),
    type: z.literal('local'),
    props: z.object({ IpAddress: z.ipv4(), Description: z.string().default('') }),
  }),
);

router.post(
  '/validate',
  hostRecord,
  respond({ summary: 'Check a record' }, () => undefined),
);

router.post(
  ['/create', '/update'],
  hostRecord,
  respond({ summary: 'Save a record' }, (_req, res) => {
    const { name, props } = res.locals.params;
    return streamProgress(res, {
      event: 'host-save',
      steps: [
        { action: 'S05save-record', run: () => hosts.set(name, props) },
        // A pause stands in for restarting a service.
        { action: 'S90adjust-services', run: (signal) => setTimeout(300, undefined, { signal }) },
      ],
    });
  }),
);

router.post(
  '/delete',
  validateParams(z.object({ name: z.string() })),
  respond({ summary: 'Remove a host' }, (_req, res) => {
    const { name } = res.locals.params;
    if (!hosts.delete(name)) throw errors.ResourceNotFound({ details: { output: `${name}: no such key` } });
    try {
      expandTemplate();
    } catch (cause) {
      throw errors.EventFailed('See /var/log/messages', { cause });
    }
  }),
);

// Raw output needs no option: res.send is untouched.
router.get('/execute', (_req, res) => {
  res.type('text').send(expandTemplate());
});

const api = restApi({ format: nethServerFormat({ strict: true }) });

export const app = express().use('/hosts', api.before, router, api.after);
