import type { InputIssue } from '../../core/params/shape';
import type { Path } from '../../core/support/values';

/** A place in the input that has other possible values, to try in turn if the schema rejects the present one. */
export interface Choice {
  readonly path: Path;
  readonly alternatives: unknown[];
}

/** What a schema is to run on. A "guard" is a middleware of the app's that edits `req.query`. */
export interface SchemaInput {
  readonly input: unknown;
  /** What could not be converted. The schema still runs, so that all failures are reported at once. */
  readonly issues: readonly InputIssue[];
  /** The names whose strings the schema gets unconverted, because their types could not be learnt. */
  readonly untyped?: readonly string[];
  readonly choices?: readonly Choice[];
  /** The undeclared names that only a guard has added. They are in the input in case the schema renames them. */
  readonly addedNames?: readonly string[];
  /**
   * Set if the input has a value that the app's code in the schema may not expect, such as a list for a converter.
   * It reads the request again without such values.
   */
  readonly readCautiously?: () => SchemaInput;
}
