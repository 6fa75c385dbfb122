import { expect, test } from "vitest";
import { chiSquaredQuantile, chiSquaredTail } from "../../../bindings/distributions/tails.ts";
import { toRows } from "../../../bindings/engine/dense.ts";
import { engine } from "../../../bindings/engine/kernels.ts";
import { principalAngles } from "../../../bindings/linalg/index.ts";
import { assertClose } from "../../support/assert.ts";
import { plus, range, times, toRecord, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";

const outlying = chiSquaredQuantile(0.975, 2);
const cutoffs = {
  coverage: chiSquaredQuantile(0.75, 2),
  outlying,
  consistency: 0.975 / (1 - chiSquaredTail(outlying, 4)),
};

test("with two degrees the chi-squared quantile is minus twice a log", () => {
  assertClose(outlying, -2 * Math.log(0.025), 1e-13);
});

test.each([0, 0.2])(
  "ROBPCA finds the axes, variances and center of normal data of which a share %f is far away",
  (share) => {
    const random = generator(1);
    const rotation = random.orthogonal(10);
    const axes = rotation.map((row) => row.slice(0, 2));
    const clean = plus(
      times(
        axes,
        [
          [4, 0],
          [0, 2],
        ],
        random.matrix(2, 3000),
      ),
      random.matrix(10, 3000),
      0.3,
    );
    const x = clean.map((values, i) =>
      values.map((value, t) => 7 + value + (t < share * 3000 ? 30 * (rotation[i][1] + rotation[i][5]) : 0)),
    );
    const components = engine.run((kernels) => kernels.probeRobustComponents(toRecord(x), 2, cutoffs));
    assertClose(components.center, range(10).fill(7), 0.2, 1);
    expect(principalAngles(transpose(toRows(components.axes)), axes)[1]).toBeLessThan(0.03);
    // Outliers widen the raw ellipse, so reweighting trims almost no clean points. The factor that makes up for trimming is
    // still applied, and so inflates the variances.
    const inflation = share > 0 ? cutoffs.consistency : 1;
    assertClose(
      components.variances.map((variance) => Math.sqrt(variance / inflation)),
      [4.01, 2.02],
      0.04,
    );
    expect(components.flags.slice(0, share * 3000).every(Boolean)).toBe(true);
    expect(components.flags.slice(share * 3000).filter(Boolean).length).toBeLessThan(12);
  },
);
