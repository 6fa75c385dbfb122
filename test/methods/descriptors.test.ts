import { describe, expect, test } from "vitest";
import { formsOf } from "../../bindings/core/options.ts";
import { COMMON_HELP } from "../../bindings/descriptor/help.ts";
import { METHODS } from "../../bindings/methods/methods.ts";
import { isResult } from "../../bindings/report/results.ts";
import { byName, comparable, exampleOf, runExample, withOptions } from "../support/samples.ts";

describe.each(byName(METHODS.filter(({ options }) => options)))("%s", (_, method) => {
  const { rules, defaults = {}, help } = method.options;

  test("a default that is given changes nothing", () => {
    const parameters = exampleOf(method);
    const usual = comparable(method.run(...parameters));
    for (const [option, value] of Object.entries(defaults)) {
      expect(rules[option].accepts(value), option).toBe(true);
      let result = usual;
      try {
        result = comparable(
          method.run(...withOptions(method, parameters, (options) => ({ [option]: value, ...options }))),
        );
      } catch (error) {
        // An option is refused where the others leave it nothing to do.
        expect(error.message, option).toMatch(/applies only/);
      }
      expect(result, option).toEqual(usual);
    }
  });

  test("each option that can be typed has help, which does not repeat a fixed default", () => {
    for (const option of Object.keys(rules).filter((name) => formsOf(rules[name]).length > 0)) {
      const text = help[option] ?? COMMON_HELP[option];
      expect(text, option).toMatch(/^\S+ .*[^.]$/);
      if (option in defaults) expect(text, option).not.toMatch(/default/);
    }
  });
});

test.each(byName(METHODS))("what %s returns has a view, if it is a result", (_, method) => {
  const result = runExample(method);
  expect(isResult(result)).toBe(typeof result.kind === "string");
});
