// Leans on Express swapping the prototypes of `req` and `res`.

const PASSING = Symbol('express-envelope.passing');

/** From V8 13, which is Node 24, the trick below costs more than it saves. */
const HELPS = Number.parseInt(process.versions.v8, 10) < 13;

/**
 * Express swaps the prototype of each request and response. From then on V8 gives the object a new hidden class
 * with every property that is added, so each access in Express and in Node misses its caches. Deleting a property
 * turns the object into a hash table, whose hidden class all requests share. Nothing else about it changes.
 */
export function shareShape(object: object): void {
  if (!HELPS) return;
  Reflect.set(object, PASSING, true);
  Reflect.deleteProperty(object, PASSING);
}
