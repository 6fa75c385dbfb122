import { expect, test } from "vitest";
import { denseOfRows, toRows } from "../../../bindings/engine/dense.ts";
import { engine } from "../../../bindings/engine/kernels.ts";
import { createSeries, identifiedFactorModel, sparseBayesianFactors } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, autoregress, build, dot, invert, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { mean } from "../../support/regression.ts";
import { named } from "../../support/slow-vecm.ts";
import { clusters } from "./panels.ts";

const quick = { factors: 1, burnIn: 100, draws: 150, chains: 2, seed: 1 };

test("a lone series' gaps get the conditional mean of its first-order autoregression", () => {
  const gaps = [0, 7, 8, 9, 19];
  const values = autoregress(generator(1).vector(20), 0.8).map((value, t) => (gaps.includes(t) ? Number.NaN : value));
  const known = range(20).filter((t) => !gaps.includes(t));
  const center = mean(known.map((t) => values[t]));
  const z = values.map((value) => value - center || 0);
  const slope = dot(z.slice(1), z.slice(0, -1)) / dot(z, z);
  const { inverse } = invert(build(known.length, known.length, (a, b) => slope ** Math.abs(known[a] - known[b])));
  const weights = apply(
    inverse,
    known.map((t) => z[t]),
  );
  const expected = range(20).map(
    (t) =>
      center +
      dot(
        known.map((s) => slope ** Math.abs(t - s)),
        weights,
      ),
  );
  const column = denseOfRows(
    values.map((value) => [value]),
    1,
  );
  assertClose(toRows(engine.run((kernels) => kernels.fillOmittedValues(column)))[0], expected, 1e-10);
});

test.each([identifiedFactorModel, sparseBayesianFactors])(
  "in %o a crash moves the factor, and not the parameters",
  (fit) => {
    const { x } = clusters(1, [10, 0.8]);
    // The factor falls by 60 more in one period, and rises by as much in the next.
    const crashed = x.map((values) => values.map((value, t) => value + 0.8 * 60 * ({ 100: -1, 101: 1 }[t] ?? 0)));
    const [calm, omitted, kept] = [[x], [crashed], [crashed, "keep"]].map(([data, outliers]) =>
      fit(named(data), { ...quick, outliers }),
    );
    const persistence = ({ coefficients }) => coefficients[0].estimate;
    assertClose(persistence(omitted), persistence(calm), 0.05, 1);
    expect(persistence(kept)).toBeLessThan(0);
    assertClose(omitted.loadings, calm.loadings, 0.1);
    assertClose(omitted.factors.series[0].values[100], -60, 0.2);
    expect([calm.omitted.length, omitted.omitted.length, kept.omitted.length]).toEqual([0, 20, 0]);
    expect(omitted.warnings.join()).toMatch(/leaves out "row 101".*"row 102"/);
  },
);

test("one wild value moves nothing, and a few gaps in a dated series are filled", () => {
  const { x } = clusters(2, [10, 0.8]);
  const withFirst = (change) =>
    x.map((values, i) => createSeries(i === 0 ? values.map(change) : values, { name: `y${i + 1}`, start: "2000-01" }));
  const [plain, wild, gapped] = [
    (value) => value,
    (value, t) => (t === 50 ? 1e6 : value),
    (value, t) => (t === 50 ? null : value),
  ].map((change) => identifiedFactorModel(withFirst(change), quick));
  expect(wild.omitted).toEqual([{ series: "y1", period: "2004-03", value: 1e6, reason: "extreme" }]);
  expect(gapped.factors).toEqual(wild.factors);
  assertClose(wild.loadings, plain.loadings, 0.05);
  expect(gapped.warnings.at(-1)).toMatch(/fills 1 missing value of "y1"/);
  assertFails(
    () => identifiedFactorModel(withFirst((value, t) => (t % 10 === 5 ? null : value))),
    "missing-value",
    /"y1"/,
  );
});
