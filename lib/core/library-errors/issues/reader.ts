import type { FieldIssue } from '../../errors/issues';
import type { IssueSource } from './issue-budget';

/** An issue, a thrown error or a node of a JSON Schema, in its library's own form. */
export type LibraryObject = Readonly<Record<string, unknown>>;

/**
 * Converts one schema library's issues to ours. It is kept apart from the library's adapter, because an app can throw
 * a library's error without using any of our validators, and its bundle then needs no adapter.
 */
export interface IssueReader {
  /** Whether an issue that came without its schema is one of this library's. */
  ownsIssue(issue: LibraryObject): boolean;
  /** Any list inside the issue is to be read with `readList`, which keeps to the source's limits. */
  readIssue(issue: LibraryObject, source: IssueSource): FieldIssue[];
  /** The array of issues in a thrown error, if it is this library's validation error. */
  issuesIn?(error: LibraryObject): unknown;
}
