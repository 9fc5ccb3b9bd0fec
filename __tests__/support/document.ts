import { Validator } from '@seriousme/openapi-schema-validator';
import addFormats from 'ajv-formats';
import Ajv from 'ajv/dist/2020';
import express from 'express';
import { restApi } from 'express-envelope';
import { openApi } from 'express-envelope/openapi';
import { parsed } from './http';

export const info = { title: 'Test', version: '1' };

const validator = new Validator();

/** What an independent validator has against a document. It throws for a reference that leads nowhere. */
export async function faultsOf(document) {
  const { errors } = await validator.validate(JSON.parse(JSON.stringify(document)));
  if (!errors) validator.resolveRefs();
  return errors ? JSON.stringify(errors) : undefined;
}

/** Returns a function that throws unless an answer is one that the document allows for that request. */
export function answerChecker(document) {
  const ajv = addFormats(new Ajv({ strict: false })).addSchema(document, 'api');
  const pointer = (...keys) =>
    `api#/${keys.map((key) => encodeURIComponent(key.replaceAll('/', '~1'))).join('/')}`;

  return function check(method, path, { status, type, text }) {
    const fail = (why) => {
      throw new Error(`${method} ${path} answered ${status} ${text}, but ${why}`);
    };
    const verb = method.toLowerCase();
    const template = Object.keys(document.paths).find((one) =>
      new RegExp(`^${one.replace(/\{.*?\}/g, '[^/]+')}$`).test(path),
    );
    const { responses } = document.paths[template]?.[verb] ?? fail('the document has no such operation');
    const key =
      [String(status), `${String(status)[0]}XX`, 'default'].find((one) => responses[one]) ??
      fail('not that status');
    if (text === '') return;
    const media = type.split(';')[0];
    if (!responses[key].content?.[media]) fail(`not as ${media}`);
    const $ref = pointer('paths', template, verb, 'responses', key, 'content', media, 'schema');
    const validate = ajv.getSchema($ref);
    if (!validate(media.includes('json') ? parsed(text) : text)) fail(ajv.errorsText(validate.errors));
  };
}

/** A `fetch` that checks each answer. It notes a misfit in `misfits`, since a client would take a throw for the network's. */
export function checkedFetch(document, misfits) {
  const check = answerChecker(document);
  return async (url, init) => {
    const response = await fetch(url, init);
    const answer = {
      status: response.status,
      type: response.headers.get('content-type'),
      text: await response.clone().text(),
    };
    try {
      check(init.method, new URL(url).pathname, answer);
    } catch (error) {
      misfits.push(error.message);
    }
    return response;
  };
}

/** An app whose REST API at /api has the routes that `add` gives its router, and its document. */
export function documented(add, options = {}, api = restApi()) {
  const router = express.Router();
  add(router);
  const app = express().use('/api', api.before, router, api.after);
  return { app, document: openApi(app, { info, ...options }) };
}
