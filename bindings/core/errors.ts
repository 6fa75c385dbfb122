import { type Suggestion, toPhrase, type Wording } from "./phrase.ts";

/** What went wrong, for programs. A code never changes its meaning; messages may be reworded. */
export type ErrorCode =
  | "unknown-option"
  | "invalid-option"
  | "missing-option"
  | "invalid-data"
  | "unknown-series"
  | "duplicate-series"
  | "empty-series"
  | "constant-series"
  | "missing-value"
  | "too-few-rows"
  | "too-many-factors"
  | "non-positive"
  | "collinear"
  | "unbalanced-panel"
  | "not-identified"
  | "frequency-mismatch"
  | "shape-mismatch"
  | "invalid-date"
  | "ambiguous-date"
  | "repeated-date"
  | "invalid-number"
  | "ambiguous-number"
  | "ambiguous-encoding"
  | "invalid-file"
  | "newer-format"
  | "file-access"
  | "too-large"
  | "not-symmetric"
  | "not-positive-definite"
  | "singular"
  | "not-stationary"
  | "no-convergence"
  | "impossible-data"
  | "overflow"
  | "failed-draws"
  | "callback-failed"
  | "canceled"
  | "pool-closed"
  | "worker-failed"
  | "redis-unreachable"
  | "redis-full"
  | "no-workers"
  | "refused-work"
  | "missing-package"
  | "out-of-memory"
  | "no-webassembly"
  | "internal";

/**
 * The base of every error that the library throws.
 * @example
 * try { nowcast(data, { target: "GDP" }); } catch (error) {
 *   if (error instanceof EconwasmError && error.code === "unknown-series") console.log(error.message);
 * }
 */
export class EconwasmError extends Error {
  override readonly name: string = "EconwasmError";
  readonly code: ErrorCode;
  /** The options and methods that the message names, in its order. A form can use them to point at its own fields. */
  readonly suggestions: readonly Suggestion[];

  constructor(code: ErrorCode, wording: Wording, options?: ErrorOptions) {
    const { message, suggestions } = toPhrase(wording);
    super(message, options);
    this.code = code;
    this.suggestions = suggestions;
  }
}

/**
 * The data or a file cannot be used as they are.
 * @example try { pca([]); } catch (error) { if (error instanceof DataError) console.log(error.code); }
 */
export class DataError extends EconwasmError {
  override readonly name: string = "DataError";
}

/**
 * An option is unknown, missing or out of range.
 * @example try { pca(data, { factors: -1 }); } catch (error) { if (error instanceof OptionError) console.log(error.message); }
 */
export class OptionError extends EconwasmError {
  override readonly name: string = "OptionError";
}

/**
 * The input is well formed, but the mathematics has no answer for it.
 * @example try { cholesky([[-1]]); } catch (error) { if (error instanceof NumericalError) console.log(error.code); }
 */
export class NumericalError extends EconwasmError {
  override readonly name: string = "NumericalError";
}

/** A result is plain data, which may have been edited or built by hand. */
export function changedResult(options?: ErrorOptions): DataError {
  const advice =
    "If it went through plain JSON, use save and load instead. If it is just as econwasm returned it, please report this as a bug";
  return new DataError("invalid-data", `A part of this result is missing or has been changed. ${advice}.`, options);
}

export function readingResult<Value>(work: () => Value): Value {
  try {
    return work();
  } catch (cause) {
    throw cause instanceof TypeError || cause instanceof RangeError ? changedResult({ cause }) : cause;
  }
}
