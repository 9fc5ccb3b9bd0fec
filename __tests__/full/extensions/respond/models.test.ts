import Joi from 'joi';
import Joi17 from 'joi17';
import mongoose from 'mongoose';
import * as v from 'valibot';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { returned, testLibraries } from '../../../support/libraries';

const ada = new mongoose.Document({ name: 'Ada' }, new mongoose.Schema({ name: String }, { _id: false }));
const id = new mongoose.Types.ObjectId();
const Post = mongoose.model('Post', {
  at: Date,
  by: { name: String, hash: String },
  tags: [{ label: String }],
});
const post = () =>
  Post.hydrate({ _id: id, at: new Date(0), by: { name: 'Ada', hash: 'x' }, tags: [{ label: 'a' }] });

const Account = mongoose.model(
  'Account',
  new mongoose.Schema(
    { name: String, pin: String, hash: String },
    { _id: false, toJSON: { transform: (_row, { name }) => ({ name, pin: '****' }) } },
  ),
);
const account = () => Account.hydrate({ name: 'Ada', pin: '123456789012', hash: 'x' });

testLibraries([
  [
    "returns takes a Date for a string beside a model's getter",
    'uncast',
    (l) => returned(l.list(l.dropping({ id: l.text, at: l.uncast })), [post()]),
    [{ id: String(id), at: '1970-01-01T00:00:00.000Z' }],
  ],
  [
    "returns reads a model's nested paths and subdocuments, and leaves the model alone",
    'text',
    async (l) => {
      const row = post();
      const before = JSON.stringify([row, row.modifiedPaths()]);
      const returns = l.dropping({
        by: l.object({ name: l.text }),
        tags: l.list(l.object({ label: l.text })),
      });
      return [await returned(returns, row), JSON.stringify([row, row.modifiedPaths()]) === before];
    },
    [{ by: { name: 'Ada' }, tags: [{ label: 'a' }] }, true],
  ],
  [
    'returns takes an ObjectId for a string',
    'text',
    (l) => returned(l.object({ id: l.text, on: l.date }), { id, on: new Date(0) }),
    { id: String(id), on: '1970-01-01T00:00:00.000Z' },
  ],
  ['returns takes a model', 'text', (l) => returned(l.object({ name: l.text }), ada), { name: 'Ada' }],
  [
    'returns takes a model, and drops',
    'text',
    (l) => returned(l.dropping({ name: l.text }), ada),
    { name: 'Ada' },
  ],
]);

test.each([Joi, Joi17])(
  "strips a model's member for Joi %#, and does not write to the model",
  async (Joi) => {
    const row = post();
    const by = Joi.object({ name: Joi.string().uppercase(), hash: Joi.any().strip() });
    expect(await returned(Joi.object({ by }).prefs({ stripUnknown: true }), row)).toEqual({
      by: { name: 'ADA' },
    });
    expect([row.by.name, row.by.hash, row.isModified()]).toEqual(['Ada', 'x', false]);
  },
);

test.each([
  z.looseObject({ name: z.string() }),
  z.looseObject({ pin: z.string(), hash: z.string() }),
  z3.object({ pin: z3.string() }).passthrough(),
  v.looseObject({ pin: v.string() }),
  v.record(v.string(), v.unknown()),
  Joi.object({ pin: Joi.string() }).unknown(),
])('an open object sends a model with its masks, and without its machinery (%#)', async (returns) => {
  expect(await returned(returns, account())).toEqual({ name: 'Ada', pin: '****' });
});

test.each([Joi, Joi17])('a mask that does not fit is not exchanged for what it masks (%#)', async (Joi) => {
  const returns = Joi.object({ pin: Joi.string().min(12) }).unknown();
  expect(await returned(returns, account())).toMatchObject({ status: 500 });
});
