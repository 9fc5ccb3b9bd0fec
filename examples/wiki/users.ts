import { randomBytes, scrypt, scryptSync, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

export interface User {
  name: string;
  admin: boolean;
}

export const alice: User = { name: 'alice', admin: true };
export const users: User[] = [alice, { name: 'bob', admin: false }];

/** Users by token. A real app would keep these in a database, and let them expire. */
export const sessions = new Map<string, User>();

function protect(password: string): { salt: Buffer; hash: Buffer } {
  const salt = randomBytes(16);
  return { salt, hash: scryptSync(password, salt, 32) };
}

const passwords = new Map(users.map(({ name }) => [name, protect('demo')]));

/** Gives a new token, or nothing. An unknown name takes as long as a wrong password. */
export async function logIn(name: string, password: string): Promise<string | undefined> {
  const { salt, hash } = passwords.get(name) ?? { salt: randomBytes(16), hash: randomBytes(32) };
  const matches = timingSafeEqual(hash, (await promisify(scrypt)(password, salt, 32)) as Buffer);
  const user = users.find((candidate) => candidate.name === name);
  if (!user || !matches) return undefined;
  const token = randomBytes(32).toString('hex');
  sessions.set(token, user);
  return token;
}
