import { respond } from 'express-envelope';
import multer from 'multer';
import { ask, logged } from '../../support/http';

const part = (rest) => `--b\r\nContent-Disposition: form-data; name="a"${rest}`;

test.each([
  ['multipart/form-data; boundary=b', part('\r\n\r\n1'), 'Unexpected end of form'],
  ['multipart/form-data; boundary=b', part('; filename="a"\r\n\r\n1'), 'Unexpected end of form'],
  ['multipart/form-data; boundary=b', '--b\r\n bad\r\n\r\n1\r\n--b--', 'Malformed part header'],
  ['multipart/form-data', part('\r\n\r\n1\r\n--b--'), 'Boundary not found'],
  ['multipart/mixed; boundary=b', part('\r\n\r\n1\r\n--b--'), 'Unsupported content type'],
])("a broken %s body is the caller's mistake (%#)", async (type, body, cause) => {
  const answer = await ask([multer().any(), respond(() => 1)], {}, '', { type, body });
  expect([answer.status, answer.body.detail, logged()]).toEqual([400, expect.stringContaining(cause), '']);
});
