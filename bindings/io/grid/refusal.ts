import { DataError, EconwasmError, type ErrorCode } from "../../core/errors.ts";
import type { Wording } from "../../core/phrase.ts";
import type { ReadOptions } from "./options.ts";

/** An error that an option might cure. The reader tries each remedy, and adds those that work to the message. */
export class Refusal extends DataError {
  readonly remedies: readonly ReadOptions[];
  /** When the advice applies, such as "If it marks a missing value". */
  readonly condition?: string;

  constructor(code: ErrorCode, problem: Wording, remedies: readonly ReadOptions[], condition?: string) {
    super(code, problem);
    this.remedies = remedies;
    this.condition = condition;
  }
}

/** Runs a parser, and turns whatever it throws at a damaged file into an error that names the format. */
export async function parsing<Result>(
  file: string,
  format: string,
  parse: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await parse();
  } catch (cause) {
    if (cause instanceof EconwasmError) throw cause;
    throw new DataError("invalid-file", `${file} is a damaged ${format}. Download or save it again.`, { cause });
  }
}
