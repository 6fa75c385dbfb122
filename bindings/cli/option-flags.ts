// Makes flags of a method's options: the rule says how a value is typed, and the help ends with the default.
import { type Command, InvalidArgumentError, Option } from "commander";
import { type Form, formsOf, type Rule } from "../core/options.ts";
import type { AnyOptionTable } from "../descriptor/descriptor.ts";
import { COMMON_HELP } from "../descriptor/help.ts";
import { isNumber, toJson, toList } from "./flags.ts";

/** A flag that stands for an option of the library, or for one value of it. */
export class OptionFlag extends Option {
  readonly option: string;
  readonly fixedValue?: string;

  constructor(syntax: string, help: string, option: string, fixedValue?: string) {
    super(syntax, help);
    this.option = option;
    this.fixedValue = fixedValue;
  }
}

export function hyphenated(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

const PLACEHOLDERS: Readonly<Record<Exclude<Form, "switch">, string>> = {
  number: "n",
  numbers: "n,m",
  text: "name",
  names: "A,B",
  texts: "text",
  json: "json",
};

/** Reads text in the most specific of the rule's forms that it fits. Ranges are the library's to check. */
function readValue(rule: Rule, text: string, earlier: unknown): unknown {
  const has = (form: Form): boolean => formsOf(rule).includes(form);
  const before = Array.isArray(earlier) ? earlier : [];
  const parts = toList(text);
  if (has("json") && /^\s*(\{|\[\s*[-\d[{"\]])/.test(text)) return toJson(text);
  if (has("number") && isNumber(text)) return Number(text);
  // Where a name would do too, one number is the name of a column.
  if (has("numbers") && parts.length > Number(has("text")) && parts.every(isNumber)) return parts.map(Number);
  if (has("text") && (!has("names") || (parts.length === 1 && before.length === 0 && rule.accepts(text)))) return text;
  if (has("names")) return [...(typeof earlier === "string" ? [earlier] : before), ...parts];
  if (has("texts")) return [...before, text];
  if (has("json")) return toJson(text);
  throw new InvalidArgumentError(`It must be ${has("number") ? "a number" : "numbers separated by commas"}.`);
}

/** An option that is on by default is turned off by `--no-`. Both forms always work. */
function switchesOf(option: string, flag: string, help: string, byDefault: unknown): OptionFlag[] {
  const on = new OptionFlag(`--${flag}`, help, option);
  const off = new OptionFlag(`--no-${flag}`, byDefault ? `do not ${help}` : `the opposite of --${flag}`, option);
  return byDefault === false ? [on] : [on.hideHelp(byDefault === true), off];
}

function flagsOfOption(option: string, flag: string, { rules, defaults, help }: AnyOptionTable): OptionFlag[] {
  const rule = rules[option];
  const byDefault = defaults?.[option];
  const meaning = help[option] ?? COMMON_HELP[option as keyof typeof COMMON_HELP];
  // Every subcommand has --missing, for the marks in a file.
  if (option === "missing")
    return [new OptionFlag("--drop-missing", "leave out rows that lack a value", option, "drop")];
  const forms = formsOf(rule);
  const typed = [...new Set(forms)].filter((form) => form !== "switch");
  if (typed.length === 0) return forms.length === 0 ? [] : switchesOf(option, flag, meaning, byDefault);

  const value = typed.map((form) => PLACEHOLDERS[form]).join("|");
  const shown = typeof byDefault === "object" ? JSON.stringify(byDefault) : byDefault;
  const notes = [
    rule.required && "required",
    forms.includes("texts") && "may be repeated",
    shown !== undefined && shown !== false && `default: ${shown}`,
  ].filter(Boolean);
  const made = new OptionFlag(
    `--${flag} ${forms.includes("switch") ? `[${value}]` : `<${value}>`}`,
    notes.length > 0 ? `${meaning} (${notes.join("; ")})` : meaning,
    option,
  ).makeOptionMandatory(rule.required === true);
  const parsed = rule.choices ? made.choices(rule.choices) : made.argParser((text, old) => readValue(rule, text, old));
  const canBeOff = forms.includes("switch") && byDefault !== false;
  return canBeOff ? [parsed, new OptionFlag(`--no-${flag}`, `the opposite of --${flag}`, option)] : [parsed];
}

export interface FlagChoice {
  /** Options that get no flag here. */
  readonly except?: readonly string[];
  readonly renamed?: Readonly<Record<string, string>>;
}

/** Adds a flag for each option that can be typed. Returns a function that gives the options that were set. */
export function addOptionFlags(
  command: Command,
  table: AnyOptionTable,
  { except = [], renamed = {} }: FlagChoice = {},
): () => Record<string, unknown> {
  const flags = Object.keys(table.rules)
    .filter((option) => !except.includes(option))
    .sort((a, b) => Number(table.rules[b].required === true) - Number(table.rules[a].required === true))
    .flatMap((option) => flagsOfOption(option, hyphenated(renamed[option] ?? option), table));
  for (const flag of flags) command.addOption(flag);
  return () =>
    Object.fromEntries(
      flags
        .filter((flag) => command.getOptionValueSource(flag.attributeName()) === "cli")
        .map((flag) => [flag.option, flag.fixedValue ?? command.getOptionValue(flag.attributeName())]),
    );
}
