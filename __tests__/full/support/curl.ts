import { STATUS_CODES } from 'node:http';

/** The headers that the manual shows after `curl -i`. It leaves the others out. */
export const SHOWN_HEADERS = ['Allow', 'Location', 'Retry-After', 'WWW-Authenticate', 'X-Envelope-Warnings'];

/** Does what a curl command of the manual does, against the server at `origin`, and gives what it would print. */
export async function curl(command, origin) {
  const words = [...command.matchAll(/'([^']*)'|"([^"]*)"|([^\s\\]+)/g)].map(
    ([, single, double, bare]) => single ?? double ?? bare,
  );
  const request = { headers: new Headers(), redirect: 'manual' };
  let url;
  let showsHead = false;
  while (words.length > 0) {
    const word = words.shift();
    if (word === '-i') showsHead = true;
    else if (word === '-X') request.method = words.shift();
    else if (word === '-H') request.headers.set(...words.shift().split(/: (.*)/, 2));
    else if (word === '-d' || word === '--json') {
      request.body = words.shift();
      const type = word === '-d' ? 'application/x-www-form-urlencoded' : 'application/json';
      if (!request.headers.has('Content-Type')) request.headers.set('Content-Type', type);
    } else if (!['curl', '-g', '-s'].includes(word)) url = word.replace(/^localhost:3000/, origin);
  }
  if (!url.startsWith(origin)) throw new Error(`Not a request to localhost:3000: ${command}`);

  const response = await fetch(url, { method: request.body === undefined ? 'GET' : 'POST', ...request });
  const headers = SHOWN_HEADERS.filter((name) => response.headers.has(name)).map(
    (name) => `${name}: ${response.headers.get(name)}\n`,
  );
  const head = `HTTP/1.1 ${response.status} ${STATUS_CODES[response.status]}\n${headers.join('')}\n`;
  return `${showsHead ? head : ''}${await response.text()}`.trimEnd();
}

/** A command of a console block, which may run over several lines, and the output under it. */
export const EXCHANGE = /^\$ ((?:curl |API=)(?:.*\\\n)*.*)\n((?:(?!\$ |```).*\n)*)/gm;

/** An output without what differs from run to run. */
export const steady = (output) =>
  output
    .replace(/("(?:timestamp|procTimeMs|pid)": ?)\d+/g, '$10')
    .replace(/"time":"[\d.]+"/g, '"time":"0"')
    .replace(/[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|"[\w-]{43}"/g, 'id')
    .trimEnd();
