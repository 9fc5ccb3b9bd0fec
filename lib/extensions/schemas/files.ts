// Where a schema names a file, so that an upload may be put there.

import {
  branchesOf,
  INSTANCE,
  MAX_PARTS,
  partsOf,
  takesInput,
  unionOf,
  type Shape,
} from '../../core/params/shape';
import { ignoreRejection, memoize } from '../../core/support/values';

export const FILE: Shape = { ...INSTANCE, takesFile: () => true };

export function isFileClass(value: unknown): boolean {
  return value === File || value === Blob;
}

type Test = (value: unknown) => unknown;

function passes(test: Test, value: unknown): boolean {
  try {
    const result = test(value);
    ignoreRejection(result);
    return result === true;
  } catch {
    return false;
  }
}

function nonFiles(): unknown[] {
  return [new Map(), 'file', { name: 'file', type: '', size: 0, lastModified: 0 }];
}

/**
 * Gives `takesFile` for a schema that shows only a test, as `z.instanceof` does. The test is for a file if a `File`
 * passes it, and an instance of another class, a string and JSON with a file's properties do not.
 */
export function fileTest(test: Test): () => boolean {
  let isForFile: boolean | undefined;
  return function takesFile(): boolean {
    isForFile ??= passes(test, new File([], 'file')) && !nonFiles().some((value) => passes(test, value));
    return isForFile;
  };
}

function mayBeFile(shape: Shape): boolean {
  return branchesOf(shape).some(({ takesFile, standsFor }) => takesFile ?? standsFor);
}

/** As `unionOf`, but a copy of the result still shows which of its branches are files. */
export function unionKeepingFiles(shapes: readonly Shape[]): Shape {
  const union = unionOf(shapes);
  return shapes.some(mayBeFile) ? { ...union, standsFor: shapes } : union;
}

/** The shapes that a value may have in the end: each branch of a union, and the schema after a converter. */
export function alternativesOf(shape: Shape): Shape[] {
  return branchesOf(shape).flatMap((branch) => branch.standsFor?.flatMap(alternativesOf) ?? branch);
}

export function takesFile(shape: Shape): boolean {
  return alternativesOf(shape).some((alternative) => alternative.takesFile?.());
}

/** As `takesFile`, but false where only the app's own test could tell. */
export function isCertainFile(shape: Shape): boolean {
  return alternativesOf(shape).some((alternative) => alternative.takesFile === FILE.takesFile);
}

export function takesListOfFiles(shape: Shape): boolean {
  return alternativesOf(shape).some(({ item }) => item && takesFile(item(0)));
}

/** Whether nothing but a file can be sent for a shape, null aside. */
export function takesOnlyFile(shape: Shape): boolean {
  const alternatives = alternativesOf(shape).filter(takesInput);
  return alternatives.length > 0 && alternatives.every((alternative) => alternative.takesFile?.());
}

/** The items and the properties of a shape, at any depth. A recursive schema may have more than are listed. */
function innerShapesOf(root: Shape): Shape[] {
  const seen = new Set<Shape>();
  const pending = [root];
  for (let shape = pending.shift(); shape && seen.size <= MAX_PARTS; shape = pending.shift()) {
    for (const part of alternativesOf(shape).flatMap(partsOf).flatMap(alternativesOf)) {
      if (!seen.has(part)) pending.push(part);
      seen.add(part);
    }
  }
  return [...seen];
}

/** False if a shape is certain to have no file inside it. It runs none of the app's tests. */
export const mayNameFile = /* @__PURE__ */ memoize((root: Shape): boolean => {
  const inner = innerShapesOf(root);
  return inner.length > MAX_PARTS || inner.some((shape) => shape.takesFile);
});

export function namesFile(root: Shape): boolean {
  return innerShapesOf(root).some((shape) => shape.takesFile?.());
}
