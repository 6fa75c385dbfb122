// Prints the table of bias and coverage in docs/panels.md. Run it with `node`, after a build.
import { dynamicPanel, nonlinearPanel } from "econwasm";
import { autoregressivePanel, PATTERNS, probitPanel } from "../regression/panel/unbalanced-designs.js";
import { randomFor } from "./random.js";

const TRIALS = 1000;
const COLUMNS = { outcome: "y", unit: "unit", period: "period" };

const autoregression = (root) => (pattern, random) => {
  const data = autoregressivePanel({ units: 100, length: 10, pattern }, root, random);
  const { estimates, coefficients } = dynamicPanel(data, { ...COLUMNS, draws: 99, seed: random.seed });
  return { truth: root, uncorrected: estimates.within, ...coefficients[0] };
};

const jackknife = (simulate, options) => (pattern, random) => {
  const data = simulate({ units: 200, length: 12, pattern }, random);
  const fit = nonlinearPanel(data, { ...COLUMNS, ...options, lags: 1, draws: 39, seed: random.seed });
  return { truth: 0.5, uncorrected: fit.maximumLikelihood[0].estimate, ...fit.coefficients[0] };
};

const MODELS = {
  "AR(1), 0.6": autoregression(0.6),
  "AR(1), 0.9": autoregression(0.9),
  "Linear, 0.5": jackknife((design, random) => autoregressivePanel(design, 0.5, random), { family: "gaussian" }),
  "Probit, 0.5": jackknife(probitPanel, { regressors: "x" }),
};

function cell(model, name) {
  const fits = Array.from({ length: TRIALS }, (_, trial) =>
    MODELS[model](PATTERNS[name], randomFor(`${model} ${name}`, trial)),
  );
  const mean = (figure) => fits.reduce((total, fit) => total + figure(fit), 0) / TRIALS;
  const biases = ["uncorrected", "estimate"].map((key) => mean((fit) => fit[key] - fit.truth).toFixed(3));
  const coverage = mean(({ interval, truth }) => Number(interval[0] < truth && truth < interval[1]));
  return `${biases.join(", ")}, ${(100 * coverage).toFixed(0)}%`;
}

const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);
printRow(["Design", ...Object.keys(MODELS)]);
for (const name of Object.keys(PATTERNS)) printRow([name, ...Object.keys(MODELS).map((model) => cell(model, name))]);
