import { expect, test } from "vitest";
import { vectorAutoregression } from "../../../bindings/index.ts";
import { cumulate, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { named } from "../../support/slow-vecm.ts";

test("most VARs of random walks warn of unit roots, and none of white noise does", () => {
  const warned = (transform) =>
    range(100).filter((seed) =>
      /unit roots/.test(vectorAutoregression(named(generator(seed).matrix(2, 100).map(transform))).warnings.join()),
    ).length;
  expect(warned(cumulate)).toBeGreaterThan(80);
  expect(warned((noise) => noise)).toBe(0);
});
