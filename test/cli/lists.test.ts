import { expect, test } from "vitest";
import { toList } from "../../bindings/cli/flags.ts";

test.each([
  [" a, b,,c ", ["a", "b", "c"]],
  ["lag(x, 2),z", ["lag(x, 2)", "z"]],
  ["lag(diff(x,4),2):z,log(y)", ["lag(diff(x,4),2):z", "log(y)"]],
  ["GDP (real, bn),lag(GDP (real, bn),2)", ["GDP (real, bn)", "lag(GDP (real, bn),2)"]],
  ["size (m,z", ["size (m", "z"]],
  ["a), size (m, lag(x,2)", ["a)", "size (m", "lag(x,2)"]],
  ["size (m,lag(x,2),b)", ["size (m", "lag(x,2)", "b)"]],
])("the list %j is split between its names and terms", (text, names) => {
  expect(toList(text)).toEqual(names);
});
