import { test } from "vitest";
import { impulseResponse, staticFactorModel, vectorAutoregression } from "../../../bindings/index.ts";
import { cholesky, symmetricEigen } from "../../../bindings/linalg/index.ts";
import { assertClose } from "../../support/assert.ts";
import { identity, invert, outer, times, transpose } from "../../support/matrix.ts";
import { deviation } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";
import { responsesOf, x, z } from "./echelon-sample.ts";

test("the static rival is a VAR in components whose leading shocks are made triangular", () => {
  const axes = symmetricEigen(outer(z, z)).vectors.map((row) => row.slice(0, 4));
  const model = vectorAutoregression(named(times(transpose(axes), z)), { lags: 2 });
  const { values, vectors } = symmetricEigen(model.residualCovariance);
  const root = vectors.map((row) => [0, 1].map((j) => row[j] * Math.sqrt(values[j])));
  const top = times([axes[2], axes[0]], root);
  const impact = times(root, invert(top).inverse, cholesky(outer(top, top)));
  const expected = responsesOf([identity(4), ...model.lagMatrices], [axes], 5).map(
    (matrix) => deviation(x[6]) * times(matrix, impact)[6][1],
  );
  assertClose(
    impulseResponse(staticFactorModel(named(x), { anchors: ["y3", "y1"], factors: 4 }), {
      series: ["y7"],
      shocks: ["y1"],
      horizon: 4,
      draws: 0,
    }).responses[0].estimates,
    expected,
    1e-9,
  );
});
