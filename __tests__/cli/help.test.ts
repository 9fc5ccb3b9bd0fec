import { z } from 'zod';
import { helpText } from '../../lib/cli/help';

test('the help offers no option for a file', () => {
  const merged = z.object({
    title: z.string(),
    cover: z.file().optional(),
    photos: z.array(z.file()),
    link: z.union([z.file(), z.url()]),
  });
  const command = { words: ['add'], name: 'add', template: '/add', descriptions: [{ schemas: { merged } }] };
  const [options] = helpText([command], ['add']).split('General options');
  expect(options.match(/--\w+/g)).toEqual(['--title', '--link']);
});
