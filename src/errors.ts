/** What went wrong, in a form that programs can rely on. */
export type ErrorCode =
  | "invalid-model"
  | "invalid-policy"
  | "invalid-uncertainty"
  | "empty-set"
  | "invalid-option"
  | "invalid-log"
  | "invalid-file"
  | "too-large"
  | "numerical-failure"
  | "unsupported-runtime";

/** The one error that this package throws. The message names the place and the cause; `code` is stable. */
export class RobustMdpError extends Error {
  override readonly name: string = "RobustMdpError";
  /** The kind of fault. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
