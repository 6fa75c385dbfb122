import { OptionError } from "./errors.ts";
import { phrase, quotedOption, theOption, type Wording } from "./phrase.ts";
import { describe, quote, quoteList, suggest } from "./wording.ts";

/**
 * How a value is typed on a command line. A `switch` takes no text. `names` and `numbers` are separated by commas,
 * and `texts`, which may hold commas, are given by repeating the flag.
 */
export type Form = "switch" | "number" | "numbers" | "text" | "names" | "texts" | "json";

/** What an option must be. */
export interface Rule {
  /** Completes "must be ...". */
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  readonly required?: boolean;
  /** Where the value is one of a few names. */
  readonly choices?: readonly string[];
  /** Default: JSON. There are none for what cannot be typed, such as a function or data. */
  readonly forms?: readonly Form[];
}

/** A rule for every option, so that adding an option without one fails the type check. */
export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule };

/** The defaults that do not depend on the data or on other options. Declare them `as const satisfies` this. */
export type Defaults<Options> = { readonly [Name in keyof Options]?: Readonly<Options[Name]> };

/** Options in which those that have a default are present. */
export type Settled<Options, Fixed> = Options & {
  readonly [Name in keyof Fixed & keyof Options]-?: NonNullable<Options[Name]>;
};

export function withDefaults<Options extends object, Fixed extends Defaults<Options>>(
  options: Options,
  defaults: Fixed,
): Settled<Options, Fixed> {
  // Adding fields to a spread copy is slow enough to show in a small regression, and adding them to an empty object is not.
  const settled: Record<string, unknown> = {};
  for (const name in defaults) settled[name] = defaults[name];
  for (const name in options) if (options[name] !== undefined) settled[name] = options[name];
  return settled as Settled<Options, Fixed>;
}

export function formsOf(rule: Rule): readonly Form[] {
  return rule.forms ?? ["json"];
}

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
      throw new OptionError("missing-option", phrase`${method} needs ${theOption(name)}: ${rule.expected}.`);
    }
    if (value !== undefined && !rule.accepts(value)) {
      throw new OptionError(
        "invalid-option",
        phrase`${method}: ${quotedOption(name)} must be ${rule.expected}, not ${describe(value)}.`,
      );
    }
  }
}

// The mark on each maker of rules lets a bundler drop the rules of the methods that an app does not import.

/* @__NO_SIDE_EFFECTS__ */
export function required(rule: Rule): Rule {
  return { ...rule, required: true };
}

/** A finite number that meets a condition. */
/* @__NO_SIDE_EFFECTS__ */
export function numberThat(expected: string, holds: (value: number) => boolean): Rule {
  return { expected, accepts: (value) => Number.isFinite(value) && holds(value as number), forms: ["number"] };
}

/* @__NO_SIDE_EFFECTS__ */
export function integer(least: number, most: number): Rule {
  return numberThat(
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  );
}

/* @__NO_SIDE_EFFECTS__ */
export function oneOf(...choices: readonly string[]): Rule {
  return {
    expected: `one of ${quoteList(choices)}`,
    accepts: (value) => choices.some((choice) => choice === value),
    choices,
    forms: ["text"],
  };
}

/** One of the names of a table. */
/* @__NO_SIDE_EFFECTS__ */
export function keyOf(table: object): Rule {
  return oneOf(...Object.keys(table));
}

const LIST_FORMS: Partial<Record<Form, Form>> = { number: "numbers", text: "names" };

/* @__NO_SIDE_EFFECTS__ */
export function listOf(rule: Rule): Rule {
  return {
    expected: `an array in which each element is ${rule.expected}`,
    accepts: (value) => Array.isArray(value) && Array.from(value).every(rule.accepts),
    forms: formsOf(rule).map((form) => LIST_FORMS[form] ?? "json"),
  };
}

/* @__NO_SIDE_EFFECTS__ */
export function either(first: Rule, second: Rule): Rule {
  return {
    expected: `${first.expected} or ${second.expected}`,
    accepts: (value) => first.accepts(value) || second.accepts(value),
    forms: [...formsOf(first), ...formsOf(second)],
  };
}

export const flag: Rule = {
  expected: "true or false",
  accepts: (value) => typeof value === "boolean",
  forms: ["switch"],
};
export const text: Rule = { expected: "a string", accepts: (value) => typeof value === "string", forms: ["text"] };
export const callback: Rule = { expected: "a function", accepts: (value) => typeof value === "function", forms: [] };
export const record: Rule = { expected: "an object", accepts: isRecord };
export const finite: Rule = numberThat("a finite number", () => true);
export const nonNegative: Rule = numberThat("a number of at least 0", (value) => value >= 0);
export const positive: Rule = numberThat("a positive number", (value) => value > 0);
export const probability: Rule = numberThat(
  "a number between 0 and 1, such as 0.95",
  (value) => value > 0 && value < 1,
);

/** For a value that its reader checks in detail. */
/* @__NO_SIDE_EFFECTS__ */
export function checkedLater(expected: string, forms?: readonly Form[]): Rule {
  return { expected, accepts: () => true, forms };
}

/** Series, which come from files and are not typed. */
export const dataRule: Rule = checkedLater("data", []);

/** Throws if any of the named options is given, since the other options leave it nothing to do. */
export function refuseUnused<Options>(
  method: string,
  options: Options,
  names: readonly (keyof Options & string)[],
  needs: Wording,
): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given)
    throw new OptionError("invalid-option", phrase`${method}: ${theOption(given)} applies only with ${needs}.`);
}
