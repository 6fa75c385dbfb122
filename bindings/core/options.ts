import { OptionError } from "./errors.ts";
import { describe, quote, quoteList, suggest } from "./wording.ts";

/** What an option must be. */
export interface Rule {
  /** Completes "must be ...". */
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  readonly required?: boolean;
  /** Where the value is one of a few names. */
  readonly choices?: readonly string[];
}

/** A rule for every option, so that adding an option without one fails the type check. */
export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule };

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** Throws unless `options` has only known names with acceptable values. An undefined value counts as absent. */
export function checkOptions<Options>(method: string, options: Options, rules: Rules<NoInfer<Options>>): void {
  if (!isRecord(options)) {
    throw new OptionError("invalid-option", `${method}: the options must be an object, not ${describe(options)}.`);
  }
  for (const name of Object.keys(options)) {
    if (Object.hasOwn(rules, name)) continue;
    throw new OptionError(
      "unknown-option",
      `${method} has no option ${quote(name)}. ${suggest(name, Object.keys(rules))}`,
    );
  }
  for (const [name, rule] of Object.entries<Rule>(rules)) {
    const value = options[name];
    if (value === undefined && rule.required) {
      throw new OptionError("missing-option", `${method} needs the option "${name}": ${rule.expected}.`);
    }
    if (value !== undefined && !rule.accepts(value)) {
      throw new OptionError("invalid-option", `${method}: "${name}" must be ${rule.expected}, not ${describe(value)}.`);
    }
  }
}

export function required(rule: Rule): Rule {
  return { ...rule, required: true };
}

export function integer(least: number, most: number): Rule {
  return {
    expected: `a whole number from ${least} to ${most}`,
    accepts: (value) => typeof value === "number" && Number.isInteger(value) && value >= least && value <= most,
  };
}

export function oneOf(...choices: readonly string[]): Rule {
  return {
    expected: `one of ${quoteList(choices)}`,
    accepts: (value) => choices.some((choice) => choice === value),
    choices,
  };
}

/** One of the names of a table. */
export function keyOf(table: object): Rule {
  return oneOf(...Object.keys(table));
}

export function listOf(rule: Rule): Rule {
  return {
    expected: `an array in which each element is ${rule.expected}`,
    accepts: (value) => Array.isArray(value) && Array.from(value).every(rule.accepts),
  };
}

export function either(first: Rule, second: Rule): Rule {
  return {
    expected: `${first.expected} or ${second.expected}`,
    accepts: (value) => first.accepts(value) || second.accepts(value),
  };
}

export const flag: Rule = { expected: "true or false", accepts: (value) => typeof value === "boolean" };
export const text: Rule = { expected: "a string", accepts: (value) => typeof value === "string" };
export const callback: Rule = { expected: "a function", accepts: (value) => typeof value === "function" };
export const record: Rule = { expected: "an object", accepts: isRecord };
export const finite: Rule = { expected: "a finite number", accepts: Number.isFinite };
export const nonNegative: Rule = {
  expected: "a number of at least 0",
  accepts: (value) => Number.isFinite(value) && Number(value) >= 0,
};
export const positive: Rule = {
  expected: "a positive number",
  accepts: (value) => typeof value === "number" && value > 0 && Number.isFinite(value),
};
export const probability: Rule = {
  expected: "a number between 0 and 1, such as 0.95",
  accepts: (value) => typeof value === "number" && value > 0 && value < 1,
};

/** For a value that its reader checks in detail. */
export function checkedLater(expected: string): Rule {
  return { expected, accepts: () => true };
}

/** Throws if any of the named options is given, since the other options leave it nothing to do. */
export function refuseUnused<Options>(
  method: string,
  options: Options,
  names: readonly (keyof Options & string)[],
  needs: string,
): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given) throw new OptionError("invalid-option", `${method}: the option "${given}" applies only with ${needs}.`);
}
