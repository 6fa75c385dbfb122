import { cells, revised, sharedPanel } from "../experiment.js";
import { methods } from "../library.js";

const { coincidentIndex } = methods;

const SERIES = ["GDP", "EMP", "INC", "IIP", "SLS"];
const row = (what, figures, first = 0) =>
  cells(
    SERIES.slice(first).map((name) => `${what}, ${name}`),
    figures,
  );
const growth = () => sharedPanel("mariano-murasawa-2003.csv");
const PAPER = { input: "growth", likelihood: "approximate", outliers: "keep" };

export default {
  title: "Mariano and Murasawa (2003)",
  setup: `Table III and the orders are from the authors' own growth rates, which have no means. The indices need levels, so they come from
a stand-in: the paper's vintage of GDP, and the monthly series as revised up to 2021.`,
  experiments: [
    {
      label: "Table III",
      load: growth,
      cells: [
        ...cells(["the factor's slope", "its shocks' variance"], "0.56 0.08"),
        ...row("loading", "0.49 0.81 2.14 1.74", 1),
        ...row("first slope", "-0.04 0.10 -0.05 -0.05 -0.41"),
        ...row("second slope", "-0.83 0.45 0.03 -0.06 -0.20"),
        ...row("variance", "0.19 0.02 0.09 0.25 0.61"),
        ...cells(
          ["standard errors: the factor's slope", "loading, EMP", "INC", "IIP", "SLS"],
          "0.05 0.04 0.06 0.13 0.11",
        ),
      ],
      quick: 1,
      run(_, data) {
        const { coefficients } = coincidentIndex(data, PAPER);
        const own = (pattern) => coefficients.slice(2).filter(({ name }) => pattern.test(name));
        const table = [...coefficients.slice(0, 2), ...[/^loading/, /lag1/, /lag2/, /^variance/].flatMap(own)];
        return [
          ...table.map(({ estimate }) => estimate),
          ...[table[0], ...own(/^loading/)].map(({ standardError }) => standardError),
        ];
      },
    },
    {
      label: "The orders",
      load: growth,
      cells: [
        ...cells(["AIC: the factor's", "the errors'", "SBIC: the factor's"], "1 3 1"),
        {
          label: "the errors'",
          figure: "2",
          because: "a third lag gains 15.9 in log-likelihood, against a penalty of 15.6",
        },
      ],
      run: (_, data) =>
        ["aic", "bic"].flatMap((criterion) =>
          (({ lags, errorLags }) => [lags, errorLags])(
            coincidentIndex(data, { ...PAPER, criterion, maxLags: 3, rivals: false }),
          ),
        ),
    },
    {
      label: "Tables V and VI, on the stand-in",
      load: () => sharedPanel("coincident-standin.csv"),
      cells: [
        ...cells(["the updated index's growth: mean", "deviation"], "0.28 0.32").map(revised),
        ...cells(["Stock and Watson's: mean", "deviation"], "0.41 1.16").map(revised),
        { label: "its correlation with the smoothed index", figure: "0.984" },
      ],
      quick: 1,
      run(_, data) {
        const { moments, correlations } = coincidentIndex(data, { ...PAPER, input: "levels" });
        const [smoothed, updated, rival] = [/smoothed/, /updated/, /watson/i].map((pattern) =>
          moments.findIndex(({ name }) => pattern.test(name)),
        );
        return [
          ...[updated, rival].flatMap((j) => [moments[j].mean, moments[j].deviation]),
          correlations[smoothed][rival],
        ];
      },
    },
  ],
  corrections: [
    "The paper's state has 30 elements; 18 give the same likelihood.",
    "It gives no rule for turning points. Ours is the index's extreme from 11 months before a reference date to 6 after.",
  ],
};
