import { cells, contrasted, covers, sharedColumns } from "../experiment.js";
import { methods } from "../library.js";

const { nonlinearPanel } = methods;

const BURN_IN = 30;

function independentRegressor(random, periods) {
  const x = random.normals(periods + 1);
  return { x, effect: (3 * (x[0] + x[1] + x[2] + x[4])) / 4 };
}

function persistentRegressor(random, periods) {
  const effect = random.normal();
  const x = [effect];
  while (x.length <= BURN_IN + periods) x.push(0.5 * effect + 0.5 * x.at(-1) + random.normal());
  return { x, effect };
}

function simulate(random, periods, regressor) {
  const rows = [];
  for (let unit = 0; unit < 500; unit++) {
    const { x, effect } = regressor(random, periods);
    let y = 0;
    x.forEach((value, period) => {
      y = Number(effect + 0.5 * y + 0.5 * value >= random.normal());
      if (period >= x.length - 1 - periods) rows.push({ unit, period, y, x: value });
    });
  }
  return rows;
}

const coverage = (table, regressor, periods, figures, quick) => ({
  label: `Table ${table}, T = ${periods}`,
  // The paper concludes that the jackknife beats maximum likelihood, and its percentile interval the normal one.
  cells: contrasted(
    cells(
      ["maximum likelihood", "jackknife, normal", "jackknife, percentile"].flatMap((name) => [
        `${name}: lag`,
        "regressor",
      ]),
      figures,
      { percent: true },
    ).map((cell) => ({ ...cell, negligible: cell.figure === "0.0" })),
    [0, 2],
    [1, 3],
    [2, 4],
    [3, 5],
  ),
  trials: 500,
  referenceTrials: 1000,
  quick,
  run(random) {
    const options = {
      outcome: "y",
      regressors: "x",
      lags: 1,
      unit: "unit",
      period: "period",
      interval: "symmetric-basic",
      draws: 399,
      seed: random.seed,
    };
    const { coefficients, maximumLikelihood } = nonlinearPanel(simulate(random, periods, regressor), options);
    const intervals = [
      ...maximumLikelihood.map(({ interval }) => interval),
      ...coefficients.map((one) => one.asymptoticInterval),
      ...coefficients.map(({ interval }) => interval),
    ];
    return intervals.map((interval) => covers(interval, 0.5));
  },
});

const WAVES = "the public data have one wave fewer";
const SLOPES = ["lag", "children 0-2", "children 3-5", "children 6-17", "husband's income"];

async function loadWomen() {
  const women = await sharedColumns("psid.csv");
  return { ...women, income: women.INCH.map(Math.log), ageSquared: women.AGE.map((age) => age * age) };
}

const participation = (women, options) =>
  nonlinearPanel(women, {
    outcome: "LFP",
    regressors: ["KID1", "KID2", "KID3", "income", "AGE", "ageSquared"],
    lags: 1,
    unit: "ID",
    period: "TIME",
    draws: 0,
    ...options,
  });

export default {
  title: "Kaffo Melou (2014), chapter 2",
  setup: `Coverage in percent of 95% intervals in a dynamic probit with 500 units, from 500 trials of 399 full refits.
The check values are from R's \`glm\` on the public PSID extract, without year dummies.`,
  experiments: [
    coverage("2.1", independentRegressor, 9, "0.0 30.8 82.6 85.4 91.4 90.5"),
    coverage("2.2", persistentRegressor, 6, "0.0 5.3 22.7 58.0 54.4 90.1", 12),
    coverage("2.2", persistentRegressor, 9, "0.0 7.1 79.9 82.3 90.2 94.5"),
    coverage("2.2", persistentRegressor, 12, "0.0 11.1 91.0 90.1 95.0 95.9"),
    {
      label: "Table 2.3, lagged participation",
      cells: cells(["maximum likelihood", "jackknife"], "0.757 1.322", { because: WAVES }),
      load: loadWomen,
      run(_, women) {
        const { maximumLikelihood, coefficients } = participation(women, { periodEffects: true });
        return [maximumLikelihood[0].estimate, coefficients[0].estimate];
      },
    },
    {
      label: "Public PSID, maximum likelihood",
      cells: cells(SLOPES, "0.68840 -0.59972 -0.27882 -0.09938 -0.21977", { source: "check" }),
      quick: 1,
      load: loadWomen,
      run: (_, women) =>
        participation(women)
          .maximumLikelihood.slice(0, SLOPES.length)
          .map(({ estimate }) => estimate),
    },
  ],
  corrections: [
    "Bootstrap values of the jackknife are once centered at the maximum likelihood estimate. They must be centered at the jackknife.",
    "The tables need T periods after the initial one, not T - 1 as the design says.",
  ],
  limits: ["Table 2.3 uses ten waves of the PSID. The public extract of the same women has nine."],
};
