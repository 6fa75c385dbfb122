import { cells, sharedPanel } from "../experiment.js";
import { methods } from "../library.js";

const { echelonFactorModel, impulseResponse, selectFactors, staticFactorModel } = methods;

export const ANCHORS = ["INDPRO", "CPIAUCSL", "FEDFUNDS", "EXSZUSx"];
const TRANSFORMATIONS = ["log-difference", "second-log-difference", "difference", "log-difference"];

async function load() {
  const { series } = await sharedPanel("rmfd-fredmd-heavy.csv");
  return series.map((one) =>
    ANCHORS.includes(one.name) ? { ...one, transformation: TRANSFORMATIONS[ANCHORS.indexOf(one.name)] } : one,
  );
}

const pathsOf = (fit) =>
  impulseResponse(fit, {
    shocks: "FEDFUNDS",
    horizon: 48,
    size: 0.5,
    levels: true,
    percent: true,
    draws: 0,
  }).responses.map(({ estimates }) => estimates);
const extreme = (path, sign) =>
  ((most) => [sign * most, path.findIndex((value) => sign * value === most)])(
    Math.max(...path.map((value) => sign * value)),
  );
const PAPER = { anchors: ANCHORS, loadingLags: 1, tolerance: 1e-5, accelerate: false, start: "components" };
const CRAWL = "the paper's EM stops while it still climbs, so the path depends on the start";
const STILL_CLIMBING = { size: 0.06, reason: "the paper's EM stops early, and longer runs gain that much" };

const responses = (label, options) => ({
  label,
  load,
  cells: cells(
    ["output's trough, percent", "the funds rate's trough", "the exchange rate's peak, percent"].flatMap((name) => [
      name,
      "its month",
    ]),
    "-7 27 -3.5 36 6 33",
    { because: CRAWL },
  ),
  quick: 1,
  run(_, data) {
    const [output, , rate, exchange] = pathsOf(
      echelonFactorModel(data, { ...options, kroneckerIndices: [1, 1, 2, 2] }),
    );
    return [...extreme(output, -1), ...extreme(rate, -1), ...extreme(exchange, 1)];
  },
});

export default {
  title: "Koistinen and Funovits (2022)",
  setup: `FRED-MD from 1973-04 to 2007-11, as the authors transformed it. The shock raises the funds rate by half a point.
Table 1's log-likelihoods are for each period, and lack the quadratic term; we add 62.5 to ours.`,
  experiments: [
    ...[
      [[1, 1, 1, 1], "1000 -85.20", 0.15],
      [[1, 1, 2, 2], "1004 -85.05", 0.15],
      [[2, 2, 2, 2], "1016 -85.03", 0.02],
    ].map(([kroneckerIndices, figures, contrast]) => ({
      label: `Table 1, indices ${kroneckerIndices.join(" ")}`,
      load,
      cells: cells(["parameters", "log-likelihood"], figures).map((cell, j) =>
        j > 0 ? { ...cell, contrast, allowance: STILL_CLIMBING } : cell,
      ),
      quick: 1,
      run(_, data) {
        const fit = echelonFactorModel(data, { ...PAPER, kroneckerIndices });
        return [fit.parameterCount, fit.logLikelihood / 416 + 62.5];
      },
    })),
    {
      label: "The search by BIC",
      load,
      cells: [
        { label: "structures", figure: "5" },
        { label: "sum of the chosen indices", figure: "6", because: "the BICs of two structures all but tie" },
        ...cells(
          ["5%", "25%", "50%", "75%", "95%"].map((point) => `Table 2, first autocorrelations, ${point}`),
          "0.07 0.24 0.34 0.59 0.93",
          { allowance: { size: 0.01, reason: "the paper does not say how it takes percentiles" } },
        ),
      ],
      run(_, data) {
        const fit = echelonFactorModel(data, { ...PAPER, loadingLags: undefined, staticFactors: 8 });
        return [fit.candidates.length, fit.kroneckerIndices.reduce((a, b) => a + b), ...fit.autocorrelations[0]];
      },
    },
    responses("Responses, by the paper's stopping rule", PAPER),
    responses("Responses, by our defaults", { anchors: ANCHORS, loadingLags: 1 }),
    {
      label: "The static rival",
      load,
      cells: [
        ...cells(["output's peak, percent", "its month"], "0.5 2"),
        ...cells(["last month of higher prices", "of a higher rate"], "25 17"),
      ],
      quick: 1,
      run(_, data) {
        const [output, prices, rate] = pathsOf(staticFactorModel(data, { anchors: ANCHORS, factors: 8, lags: 2 }));
        return [...extreme(output, 1), ...[prices, rate].map((path) => path.findLastIndex((value) => value > 0))];
      },
    },
    {
      label: "Static factors",
      load,
      cells: cells(["IC1", "IC2", "tuned IC1", "tuned IC2"], "8 8 6 8").map((cell, j) =>
        j > 0
          ? {
              ...cell,
              because:
                j > 1 ? "the subpanels and the length of a stable run are not stated" : "the published file gives 7",
            }
          : cell,
      ),
      run: (_, data) =>
        [{}, { tune: true, orderings: 1, seed: 1 }].flatMap((options) =>
          ["ic1", "ic2"].map(
            (criterion) => selectFactors(data, { maxFactors: 25, outliers: "keep", criterion, ...options }).factors,
          ),
        ),
    },
  ],
  corrections: [
    "The equations of the echelon form swap c with d, and rows with columns. The examples are right.",
    "The noise that is added after a failed start must rise, not fall.",
  ],
};
