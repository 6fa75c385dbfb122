import type { Descriptor } from "../../descriptor/descriptor.ts";
import type { Help } from "../../descriptor/help.ts";
import { createRandom, createRandomDefaults, createRandomRules, type RandomOptions } from "../random.ts";
import {
  type MonteCarloOptions,
  monteCarlo,
  monteCarloDefaults,
  monteCarloJob,
  monteCarloRules,
} from "./monte-carlo.ts";
import {
  type ArmaOptions,
  type FactorPanelOptions,
  type GarchOptions,
  type SimulationOptions,
  simulateArma,
  simulateArmaDefaults,
  simulateArmaRules,
  simulateFactorPanel,
  simulateFactorPanelDefaults,
  simulateFactorPanelRules,
  simulateGarch,
  simulateGarchRules,
  simulateVecm,
  simulateVecmRules,
  type VecmSimulationOptions,
} from "./simulators.ts";
import { monteCarloView } from "./views.ts";

const SIMULATION_HELP: Help<SimulationOptions> = {
  periods: "the number of periods to keep",
  burnIn: "the periods that are simulated first and dropped (default: 200, or 0 if the shocks are given)",
  degrees: "the degrees of freedom of Student's t shocks (default: normal shocks)",
  shocks: "shocks of your own, for the burn-in and the periods",
};
/** The length of the samples that the examples take as shocks. */
const SAMPLE_PERIODS = 48;

export const monteCarloDescriptor: Descriptor<typeof monteCarlo, MonteCarloOptions> = {
  name: "monteCarlo",
  family: "Evaluation",
  summary: "size, power and coverage in a design of your own",
  input: "other",
  run: monteCarlo,
  job: monteCarloJob,
  options: {
    rules: monteCarloRules,
    defaults: monteCarloDefaults,
    help: {
      trials: "the number of trials in each case",
      cases: 'the parameters of each case, such as [{"periods":100}] (default: the design\'s)',
      significance: "the p-value up to which a test counts as rejecting",
      redraw: "replace samples that a method refuses",
    },
  },
  views: { "monte-carlo": monteCarloView },
  subcommand: {},
  example: () => [{ trial: (random) => ({ x: random.normal() }) }, { trials: 3, seed: 1 }],
};

export const createRandomDescriptor: Descriptor<typeof createRandom, RandomOptions> = {
  name: "createRandom",
  family: "Evaluation",
  summary: "the random numbers of one Monte Carlo trial",
  input: "other",
  optionsAt: 0,
  run: createRandom,
  options: {
    rules: createRandomRules,
    defaults: createRandomDefaults,
    help: { seed: "the seed of the study (default: a random one)", trial: "the number of the trial, counted from 0" },
  },
  example: () => [{ seed: 1 }],
};

export const simulateArmaDescriptor: Descriptor<typeof simulateArma, ArmaOptions> = {
  name: "simulateArma",
  family: "Evaluation",
  summary: "a simulated ARMA series",
  input: "other",
  optionsAt: 0,
  run: simulateArma,
  options: {
    rules: simulateArmaRules,
    defaults: simulateArmaDefaults,
    help: {
      ...SIMULATION_HELP,
      ar: "the autoregressive coefficients, from lag 1",
      ma: "the moving-average coefficients, from lag 1",
      constant: "the intercept",
      deviation: "the standard deviation of the errors",
    },
  },
  example: ({ one }) => [{ periods: SAMPLE_PERIODS, shocks: one }],
};

export const simulateGarchDescriptor: Descriptor<typeof simulateGarch, GarchOptions> = {
  name: "simulateGarch",
  family: "Evaluation",
  summary: "simulated GARCH errors",
  input: "other",
  optionsAt: 0,
  run: simulateGarch,
  options: {
    rules: simulateGarchRules,
    help: {
      ...SIMULATION_HELP,
      arch: "the weights of past squares in the variance",
      garch: "the weights of past variances",
      constant: "the intercept of the variance (default: what makes the mean variance one)",
    },
  },
  example: ({ one }) => [{ periods: SAMPLE_PERIODS, shocks: one }],
};

export const simulateVecmDescriptor: Descriptor<typeof simulateVecm, VecmSimulationOptions> = {
  name: "simulateVecm",
  family: "Evaluation",
  summary: "simulated series from a vector error-correction model",
  input: "other",
  optionsAt: 0,
  run: simulateVecm,
  options: {
    rules: simulateVecmRules,
    help: {
      ...SIMULATION_HELP,
      burnIn: "the periods that are simulated first and dropped (default: none)",
      alpha: "the adjustment coefficients, with a row for each series, such as [[-0.4],[0]]",
      beta: "the cointegrating vectors, with a row for each series, such as [[1],[-1]]",
      series: "the number of series (default: the rows of alpha)",
      shortRun: "a matrix for each lag of the changes, such as [[[0.5,0],[0,0.5]]]",
      constant: "the intercept of each series' change (default: zeros)",
      covariance: "the covariance matrix of the errors, such as [[1,0.5],[0.5,1]] (default: the identity)",
    },
  },
  example: ({ pair }) => [{ periods: SAMPLE_PERIODS, series: 2, shocks: pair }],
};

export const simulateFactorPanelDescriptor: Descriptor<typeof simulateFactorPanel, FactorPanelOptions> = {
  name: "simulateFactorPanel",
  family: "Evaluation",
  summary: "a simulated panel with its factors and loadings",
  input: "other",
  optionsAt: 0,
  run: simulateFactorPanel,
  options: {
    rules: simulateFactorPanelRules,
    defaults: simulateFactorPanelDefaults,
    help: {
      periods: SIMULATION_HELP.periods,
      degrees: SIMULATION_HELP.degrees,
      series: "the number of series",
      factors: "the number of factors",
      persistence: "the AR(1) coefficient of each factor",
      idiosyncraticPersistence: "the AR(1) coefficient of each series' idiosyncratic error",
      commonality: "the factors' share in each series' variance",
    },
  },
  example: () => [{ periods: 9, series: 3, seed: 1 }],
};
