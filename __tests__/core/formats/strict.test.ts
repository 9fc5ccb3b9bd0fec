import express from 'express';
import {
  coerceParams,
  defineErrors,
  errors,
  nethServerFormat,
  respond,
  serviceErrorFormat,
  validateParams,
  validateRequest,
  writeEnvelope,
  writeErrors,
} from 'express-envelope';
import { z } from 'zod';
import { apiWith, appWith, ask, plain, send, throwing } from '../../support/http';

const ok = respond(() => 1);

describe('strict SetOps', () => {
  const format = serviceErrorFormat({ strict: true });
  const LISTED =
    'ServerFailure SessionInvalid CredentialsInvalid ValidationFailed CodeInsufficientPrivileges CodeCurrentlyNotSupported Overload'.split(
      ' ',
    );

  test.each([0, 1, 2, 3])(
    'at paranoia %d, every built-in error has a listed code, but for the three that the list lacks',
    async (paranoia) => {
      const app = apiWith(
        { '/:name': (req) => throwing(errors[req.params.name]())() },
        { ...plain, format, paranoia },
      );
      const codes = await Promise.all(
        Object.keys(errors).map(async (name) => (await send(app, `/json/${name}`)).body.code),
      );
      expect(codes.filter((code) => !LISTED.includes(code))).toEqual(
        paranoia ? [] : ['UnresolvedIdentifier', 'ResourceAlreadyExists', 'ResourceNotFound'],
      );
    },
  );

  const own = defineErrors({
    AppNameInvalid: { code: 5001, kind: 'validation', status: 400, text: 'x' },
    Timeout: { code: 5002, kind: 'fault', status: 500, text: 'x' },
  });
  test.each([
    [errors.DatabaseLocked, 0, 503, 'ServerFailure'],
    [errors.Overload, 2, 503, 'Overload'],
    [errors.Denied, 3, 403, 'CodeInsufficientPrivileges'],
    [errors.LoginNoMatch, 0, 401, 'CredentialsInvalid'],
    [errors.MethodNotAllowed, 0, 405, 'CodeCurrentlyNotSupported'],
    [errors.InvalidRequest, 3, 400, 'ValidationFailed'],
    [errors.MissingArguments, 3, 422, 'ValidationFailed'],
    [own.AppNameInvalid, 0, 422, 'AppNameInvalid'],
    [own.Timeout, 0, 500, 'Timeout'],
  ])('%p at paranoia %d is %d and %s', async (make, paranoia, status, code) => {
    expect(await ask(throwing(make()), { format, paranoia })).toMatchObject({ status, body: { code } });
  });

  test.each([
    [true, { name: ['required'], password: ['required'] }],
    [false, { name: ['not_an_email_address'], password: ['too_short'] }],
  ])('with strict %s, blank strings are %j', async (strict, expected) => {
    const schema = validateParams(z.object({ name: z.email(), password: z.string().min(8) }));
    const { body } = await ask(schema, { format: serviceErrorFormat({ strict }) }, '', {
      json: { name: ' ', password: '' },
    });
    expect(body.validation_errors).toEqual(expected);
  });

  test.each(['ab', 'abcdefghi'])(
    'a range whose message is length_invalid sends that for %s',
    async (name) => {
      const range = z.string().min(3, 'length_invalid').max(8, 'length_invalid');
      const { body } = await ask(validateParams(z.object({ name: range })), { format }, '', {
        json: { name },
      });
      expect(body.validation_errors).toEqual({ name: ['length_invalid'] });
    },
  );
});

describe('strict NethServer', () => {
  const format = nethServerFormat({ strict: true });

  test.each([
    [['props', 'IpAddress'], 'IpAddress', 'props.IpAddress'],
    [['hosts', 0, 'props', 'Ports', 1], 'Ports[1]', 'hosts[0].props.Ports[1]'],
    [['props'], 'props', 'props'],
  ])('an issue at %j is named %s', async (path, strictName, plainName) => {
    const handler = throwing(errors.InvalidArguments({ issues: [{ path, rule: 'invalid', message: 'x' }] }));
    for (const [one, name] of [
      [format, strictName],
      [nethServerFormat(), plainName],
    ]) {
      expect((await ask(handler, { format: one })).body.attributes[0].parameter).toBe(name);
    }
  });

  test.each(['[1]', '"a"', 'null', ''])('the input %j is InvalidInput on any route', async (body) => {
    for (const handlers of [
      ok,
      [coerceParams({ a: 'int' }), ok],
      [validateRequest({ body: z.object({}) }), ok],
    ]) {
      expect((await ask(handlers, { format }, '', { body })).body.type).toBe('InvalidInput');
    }
  });

  test("that holds behind the app's own parser", async () => {
    const app = appWith(
      express.json(),
      writeEnvelope({ format }),
      validateParams(z.object({})),
      writeErrors(),
    );
    expect((await send(app, '/', { json: [1] })).body.type).toBe('InvalidInput');
  });
});
