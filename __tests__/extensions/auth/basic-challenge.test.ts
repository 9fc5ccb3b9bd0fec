import { authenticate, requireUser } from 'express-envelope';
import { ask } from '../../support/http';

const verify = () => undefined;

test.each([
  [['Basic'], {}, 'Basic realm="api"'],
  [['basic'], {}, 'basic realm="api"'],
  [['Basic'], { authorization: 'Basic YTpi' }, 'Basic realm="api", error="invalid_token"'],
  [['Basic', 'Bearer'], { authorization: 'Bearer old' }, 'Basic realm="api", Bearer error="invalid_token"'],
])('the challenge for %j, after the headers %j, has a realm', async (schemes, headers, challenge) => {
  const auth = authenticate(schemes.map((scheme) => ({ scheme, verify })));
  const response = await ask([auth, requireUser()], {}, '', { headers });
  expect(response.headers['www-authenticate']).toBe(challenge);
});
