// Puts multer's files among a form's text fields, in those places where the schema names a file.

import type { Request } from 'express';
import { invalid } from '../../core/params/conversion';
import { takesBlank } from '../../core/params/scalar';
import type { InputIssue, Shape } from '../../core/params/shape';
import { isForm, mediaTypeOf } from '../../core/request/headers';
import { getOwn, groupBy, isPlainObject, valueAt, type Path } from '../../core/support/values';
import { mayNameFile, takesFile, takesListOfFiles } from '../schemas/files';
import { placeOf, shapeUnder, takesFiles, type Place } from './file-places';
import { multerFilesOf, toFile, type MulterFile } from './multer-files';
import type { SchemaInput } from './schema-input';

/** A form with its files. */
export interface Upload {
  /** Stands in for the request while it is read for the schema. It differs only in `body`. */
  readonly req: Request;
  /** The files that could not be put in their places. */
  readonly issues: readonly InputIssue[];
}

interface NamedFile {
  readonly place: Place;
  readonly file: MulterFile;
}

type Container = Record<Path[number], unknown>;

const SEVERAL = invalid('is a single file, and was sent more than once');
const MIXED = invalid('was sent in two spellings, such as name and name[key]; use one of them');

const isContainer = (value: unknown): value is Container => isPlainObject(value) || Array.isArray(value);

/** A value as a list. `flat` would visit each hole of the list that multer makes for `a[80000000]`. */
function itemsOf(value: unknown): unknown[] {
  return Array.isArray(value) ? Object.values(value) : [value];
}

/** Copies a form without the blank strings that some clients send for a file input that was left empty. */
function withoutEmptyInputs(value: unknown, shape: Shape | undefined): unknown {
  if (!shape) return value;
  if (value === '') return takesFiles(shape) && !takesBlank(shape) ? undefined : value;
  if (!isContainer(value)) return value;

  const isList = Array.isArray(value);
  const copy = (isList ? [] : Object.create(null)) as Container;
  for (const [key, sent] of Object.entries(value)) {
    const innerShape = shapeUnder(shape, key) ?? (isList ? shape : undefined);
    const kept = withoutEmptyInputs(sent, innerShape);
    if (kept !== undefined) copy[key] = kept;
  }
  const hadOnlyEmptyInputs = isList && value.length > 0 && Object.keys(copy).length === 0;
  return hadOnlyEmptyInputs ? undefined : copy;
}

/** Whether multer could have made this of a text field. Its objects have no prototype. */
function mayBeFromForm(value: unknown): boolean {
  return typeof value === 'string' || (isContainer(value) && Object.getPrototypeOf(value) === null);
}

/**
 * Whether the body has a value that stands for the file, such as the path where the app has stored it. In a list, a
 * form's own fields may come beside its files.
 */
function isTaken(body: unknown, { path, shape }: Place): boolean {
  const values = itemsOf(valueAt(body, path) ?? []).filter((value) => value !== '');
  return takesListOfFiles(shape) ? !values.every(mayBeFromForm) : values.length > 0;
}

/** The files that the schema names, grouped by their places. A place that is taken is left out. */
function filesByPlace(req: Request, shape: Shape): NamedFile[][] {
  const named = multerFilesOf(req).flatMap((file) => {
    const place = placeOf(file.fieldname, shape);
    return place ? [{ place, file }] : [];
  });
  const groups = Object.values(groupBy(named, ({ place }) => JSON.stringify(place.path)));
  return groups.filter(([first]) => first && !isTaken(req.body, first.place));
}

/** The object or the list that holds a path's last key, made if need be. Undefined if another value is in the way. */
function parentOf(form: Container, path: Path): Container | undefined {
  let parent = form;
  for (const [depth, key] of path.slice(0, -1).entries()) {
    const needsList = typeof path[depth + 1] === 'number';
    const child: unknown = getOwn(parent, key) ?? (needsList ? [] : Object.create(null));
    if (!isContainer(child) || Array.isArray(child) !== needsList) return undefined;
    parent[key] = child;
    parent = child;
  }
  return parent;
}

/** Adds files to what the form has in their place. Returns the issue, if they do not fit there. */
function addFiles(form: Container, { path, shape }: Place, files: readonly File[]): InputIssue | undefined {
  const parent = parentOf(form, path);
  if (!parent) return { path, ...MIXED };
  const key = path.at(-1) ?? '';
  const values = [...itemsOf(getOwn(parent, key) ?? []), ...files];
  const isSingle = values.length === 1 && takesFile(shape);
  parent[key] = isSingle ? values[0] : values;
  return isSingle || takesListOfFiles(shape) ? undefined : { path, ...SEVERAL };
}

async function readUpload(req: Request, shape: Shape): Promise<Upload> {
  const form = withoutEmptyInputs(req.body, shape) as Container;
  const groups = filesByPlace(req, shape);
  const issues: InputIssue[] = groups
    .flat()
    .flatMap(({ place: { path, rejection } }) => (rejection ? { path, ...rejection } : []));

  for (const group of groups) {
    const usable = group.filter(({ place }) => !place.rejection);
    const files = await Promise.all(usable.map(({ file }) => toFile(file)));
    const issue = usable[0] && addFiles(form, usable[0].place, files);
    if (issue) issues.push(issue);
  }
  return { req: Object.create(req, { body: { value: form } }) as Request, issues };
}

/** The form with its files. Undefined, and no promise, unless the body is a form and its schema may name a file. */
export function uploadOf(req: Request, shape: Shape): Promise<Upload> | undefined {
  if (!mayNameFile(shape)) return undefined;
  const isParsedForm = isForm(mediaTypeOf(req).type) && isPlainObject(req.body);
  return isParsedForm ? readUpload(req, shape) : undefined;
}

/** Reads a schema's input from the form with its files. */
export function readWithUpload({ req, issues }: Upload, read: (req: Request) => SchemaInput): SchemaInput {
  function withIssues(input: SchemaInput): SchemaInput {
    const { readCautiously } = input;
    return {
      ...input,
      issues: [...issues, ...input.issues],
      readCautiously: readCautiously && (() => withIssues(readCautiously())),
    };
  }
  return withIssues(read(req));
}
