import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The program's full path. A missing program fails the suite, which never skips. */
export function findProgram(name) {
  const path = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
  if (!path) throw new Error(`${name} is not on PATH. Install it with: sudo apt-get install fossil chromium`);
  return path;
}
