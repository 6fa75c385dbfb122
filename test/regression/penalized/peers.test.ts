import { expect, test } from "vitest";
import { elasticNet } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { assertEachClose, fieldOf, monthlyEconomy } from "../../support/peers.ts";
import { estimatesOf } from "../../support/regression.ts";
import { localReference } from "../../support/shared.ts";

const { paths, crossValidation, widePenalties } = localReference("elastic-net");
const fit = (from, options) => elasticNet(monthlyEconomy(from, "2019-12"), { outcome: "INDPRO", ...options });
const zerosOf = (rows) => rows.map((row) => row.map((value) => value === 0));

test.each(paths)("$name has glmnet's coefficients, and its zeros", ({ from, options, estimates }) => {
  const found = fieldOf(fit(from, { ...options, folds: 0 }).path, "estimates");
  assertClose(found, estimates, 1e-10);
  expect(zerosOf(found)).toEqual(zerosOf(estimates));
});

test("the default penalties are glmnet's, also with fewer rows than regressors", () => {
  const penalties = (from) => fieldOf(fit(from, { folds: 0 }).path, "penalty");
  assertEachClose(penalties("2005-01"), crossValidation.penalties, 1e-12);
  assertEachClose([penalties("2019-01").at(-1), penalties("2019-01")[0]], widePenalties, 1e-12);
});

test.each(Object.entries(crossValidation.choices))("cross-validation by %s is cv.glmnet's", (choice, expected) => {
  const found = fit("2005-01", { choice });
  assertEachClose(fieldOf(found.path, "error"), crossValidation.errors, 1e-11);
  assertEachClose(fieldOf(found.path, "standardError"), crossValidation.standardErrors, 1e-11);
  assertClose(found.penalty, expected.penalty, 1e-12);
  assertClose(estimatesOf(found), expected.estimates, 1e-11);
});
