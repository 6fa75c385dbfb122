// A refusal suggests an option only after reading the file with it.
import { DataError, EconwasmError } from "../core/errors.ts";
import { capitalized, type Phrase, phrase, theOption } from "../core/phrase.ts";
import { describe } from "../core/wording.ts";
import type { ReadOptions } from "./grid/options.ts";
import { Refusal } from "./grid/refusal.ts";

/** The trials together read at most about this many bytes, but there are never fewer or more of them than this. */
const TRIAL_BYTES = 32 * 2 ** 20;
const [FEWEST_TRIALS, MOST_TRIALS] = [2, 24];
/** A file may need this many options at once, such as an order for its dates and a decimal mark. */
const MOST_OPTIONS = 3;

type Read = (options: ReadOptions) => Promise<unknown>;

/** Where a file is ambiguous, the user has to choose, so each setting that works is offered. Otherwise the first is. */
const offersChoice = ({ code }: Refusal): boolean =>
  code === "ambiguous-date" || code === "ambiguous-number" || code === "repeated-date";
/** Whether a refusal is about how dates or numbers are written, and not a sign that the option being tried is the wrong one. */
const isOfSpelling = ({ code }: Refusal): boolean => code.startsWith("ambiguous") || code === "invalid-number";

function sentence(refusal: Refusal, remedies: readonly ReadOptions[], isFurther: boolean): Phrase {
  const [[option, value]] = Object.entries(remedies[0]);
  const values = remedies.flatMap((remedy) => (option in remedy ? Object.values(remedy) : []));
  const action = Array.isArray(value)
    ? phrase`list ${value.map(describe).join(" and ")} in ${theOption(option)}`
    : phrase`set ${theOption(option)} to ${values.map(describe).join(" or ")}`;
  if (isFurther) return phrase`The file also needs you to ${action}.`;
  if (option === "sheet") return phrase`To read another sheet, ${action}.`;
  if (refusal.condition) return phrase`${refusal.condition}, ${action}.`;
  return offersChoice(refusal) ? capitalized(phrase`${action}.`) : phrase`Or ${action}.`;
}

class Trials {
  /** The error that the first failed trial ended in. */
  obstacle?: EconwasmError;
  private left: number;
  private readonly read: Read;

  constructor(read: Read, size: number) {
    this.read = read;
    this.left = Math.min(Math.max(TRIAL_BYTES / size, FEWEST_TRIALS), MOST_TRIALS);
  }

  /** Says which options make the file readable. Returns undefined if none that the refusal proposes does. */
  async adviceFor(refusal: Refusal, options: ReadOptions, depth: number): Promise<Phrase | undefined> {
    const working: ReadOptions[] = [];
    let further: Phrase | undefined;
    for (const remedy of refusal.remedies) {
      if (this.left < 1 || (working.length > 0 && !offersChoice(refusal))) break;
      this.left--;
      try {
        await this.read({ ...options, ...remedy });
        working.push(remedy);
      } catch (error) {
        if (!(error instanceof EconwasmError)) throw error;
        const goesOn = depth < MOST_OPTIONS && isOfSpelling(refusal) && error instanceof Refusal && isOfSpelling(error);
        const isNew = goesOn && error.remedies.some((next) => !(Object.keys(next)[0] in remedy));
        const advice = isNew ? await this.adviceFor(error, { ...options, ...remedy }, depth + 1) : undefined;
        if (advice) working.push(remedy);
        further ??= advice;
        this.obstacle ??= error;
      }
    }
    if (working.length === 0) return undefined;
    const own = sentence(refusal, working, depth > 1);
    return further ? phrase`${own} ${further}` : own;
  }
}

/** Reads with the given options. `size` is that of the file, in bytes. */
export async function withAdvice<Result>(
  read: (options: ReadOptions) => Promise<Result>,
  options: ReadOptions,
  size: number,
): Promise<Result> {
  try {
    return await read(options);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const trials = new Trials(read, size);
    const advice = await trials.adviceFor(error, options, 1);
    if (advice) throw new DataError(error.code, phrase`${error} ${advice}`);
    // If the file fails whichever way an ambiguity is settled, that failure is the one to mend first.
    const first = (/^ambiguous-(date|number)$/.test(error.code) && trials.obstacle) || error;
    throw new DataError(first.code, first);
  }
}
