import { RobustMdpError } from "../../errors.js";
import type { ColumnChoices, ColumnKey } from "./choices.js";

/** What a form needs in order to ask for the option `columns`. */
export interface ColumnsQuestion {
  /** The names in the header. */
  readonly names: readonly string[];
  /** The roles that this kind of table can use. */
  readonly roles: readonly ColumnKey[];
  /** The roles that are settled, in the form of the option. */
  readonly found: ColumnChoices;
  /** The roles that the error is about. */
  readonly missing: readonly ColumnKey[];
}

/** A table whose column names do not say enough. The option `columns` mends it. */
export class ColumnsError extends RobustMdpError {
  constructor(
    message: string,
    readonly header: ColumnsQuestion,
  ) {
    super("invalid-file", message);
  }
}
