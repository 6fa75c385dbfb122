import { Command } from "commander";
import { expect, test } from "vitest";
import { addOptionFlags, OptionFlag } from "../../bindings/cli/option-flags.ts";
import { createProgram } from "../../bindings/cli/program.ts";
import { spellError, spellWarning, subcommandName } from "../../bindings/cli/spelling.ts";
import { either, flag, formsOf, integer, listOf, oneOf, record, text } from "../../bindings/core/options.ts";
import { phrase, setTheOption, theMethod, theOption } from "../../bindings/core/phrase.ts";
import { namesRule } from "../../bindings/data/sample.ts";
import { METHODS } from "../../bindings/methods/methods.ts";
import { byName } from "../support/samples.ts";

const program = createProgram();
const commandNamed = (name) => program.commands.find((command) => command.name() === name);

test.each(byName(METHODS.filter(({ subcommand }) => subcommand)))(
  "each option of %s that can be typed has a flag",
  (_, method) => {
    const { rules } = method.options;
    const flags = commandNamed(subcommandName(method)).options;
    const flagged = flags.map((one) => (one instanceof OptionFlag ? one.option : one.attributeName()));
    expect(Object.keys(rules).filter((name) => formsOf(rules[name]).length > 0 && !flagged.includes(name))).toEqual([]);
  },
);

test("the help lists every subcommand under its family", () => {
  const groups = program.helpInformation().split("\n\n").slice(3);
  const under = (heading) => groups.find((group) => group.startsWith(`${heading}:`));
  for (const method of METHODS.filter(({ subcommand }) => subcommand))
    expect(under(method.family)).toContain(`\n  ${subcommandName(method)} `);
  expect(under("Commands")).toBeUndefined();
});

const count = integer(0, 9);
test.each([
  [count, "--x 3", 3],
  [either(count, oneOf("bic")), "--x bic", "bic"],
  [either(count, listOf(count)), "--x 1", 1],
  [either(count, listOf(count)), "--x 1,2", [1, 2]],
  [listOf(count), "--x 1", [1]],
  [either(text, listOf(count)), "--x 2019", "2019"],
  [either(text, listOf(count)), "--x 1,-1", [1, -1]],
  [namesRule, "--x 2019,b --x [c]", ["2019", "b", "[c]"]],
  [either(oneOf("all"), listOf(text)), "--x all", "all"],
  [either(oneOf("all"), listOf(text)), "--x loadings", ["loadings"]],
  [{ forms: ["texts"] }, "--x f(a,b)=1 --x b", ["f(a,b)=1", "b"]],
  [either(oneOf("flat"), record), '--x {"a":1}', { a: 1 }],
  [either(flag, count), "--x", true],
  [either(flag, count), "--x 4", 4],
  [flag, "--no-x", false],
  [flag, "", undefined],
])("a flag is read by its rule (%#)", (rule, typed, expected) => {
  const command = new Command().exitOverride();
  const given = addOptionFlags(command, { rules: { x: rule }, help: { x: "try it" } });
  command.parse(typed.split(" ").filter(Boolean), { from: "user" });
  expect(given().x).toEqual(expected);
});

test("an error's suggestions become the subcommand's flags, and the user's own words stay", () => {
  const name = 'the option "draws"';
  const advice = phrase`${setTheOption("missing", "drop")}, raise ${theOption("hacLags")}, or use ${theMethod("compareRanks")}`;
  const error = phrase`${name} has a gap: ${advice}. See ${theOption("noSuchThing")} and ${theOption("missing")}.`;
  expect(spellError(error, commandNamed("ols"))).toBe(
    `${name} has a gap: add --drop-missing, raise --hac-lags, or use rank. See the option "noSuchThing" and --missing.`,
  );
  expect(spellError(theOption("frequency"), commandNamed("sutse"))).toBe("--result-frequency");
});

test("a warning names the subcommand's flags", () => {
  expect(spellWarning('The option "draws" helps. Use ivConfidenceSet.', commandNamed("ols"))).toBe(
    "--draws helps. Use iv-confidence-set.",
  );
});
