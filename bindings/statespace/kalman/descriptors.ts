import type { Descriptor } from "../../descriptor/descriptor.ts";
import { OPTIONS_HAVE_UNITS } from "../../descriptor/example.ts";
import { ESTIMATE_HELP } from "../estimate-help.ts";
import { type KalmanOptions, kalmanDefaults, kalmanRules, type SystemOptions, systemOptionRules } from "../run.ts";
import {
  type FitStateSpaceOptions,
  fitStateSpace,
  fitStateSpaceDefaults,
  fitStateSpaceRules,
} from "./fit-state-space.ts";
import { kalmanFilter, stateSpaceLogLikelihood } from "./kalman-filter.ts";
import { kalmanSmooth } from "./kalman-smooth.ts";
import {
  type SimulateStatesOptions,
  simulateStates,
  simulateStatesDefaults,
  simulateStatesRules,
} from "./simulate-states.ts";
import { kalmanFilterView, kalmanSmoothView, stateDrawsView, stateSpaceFitView } from "./views.ts";

const SYSTEM_HELP = {
  system: 'the model\'s matrices, such as {"design":1,"transition":0.5,"stateCovariance":1}',
} as const;

const KALMAN_OPTIONS = {
  rules: kalmanRules,
  defaults: kalmanDefaults,
  help: { ...SYSTEM_HELP, covariances: "keep the states' covariance matrix for every period" },
} as const;

/** The examples' model is a first-order autoregression that is observed with noise. */
const system = { design: 1, observationCovariance: 1, transition: 0.5, stateCovariance: 1 } as const;

export const kalmanFilterDescriptor: Descriptor<typeof kalmanFilter, KalmanOptions> = {
  name: "kalmanFilter",
  family: "State space",
  summary: "the states of a given model, from the data up to each period",
  input: "series",
  run: kalmanFilter,
  options: KALMAN_OPTIONS,
  views: { "kalman-filter": kalmanFilterView },
  example: ({ one }) => [one, { system }],
  invariance: { fixedUnits: OPTIONS_HAVE_UNITS },
};

export const kalmanSmoothDescriptor: Descriptor<typeof kalmanSmooth, KalmanOptions> = {
  name: "kalmanSmooth",
  family: "State space",
  summary: "the states and disturbances of a given model, from all the data",
  input: "series",
  run: kalmanSmooth,
  job: "whole",
  options: KALMAN_OPTIONS,
  views: { "kalman-smooth": kalmanSmoothView },
  example: ({ one }) => [one, { system }],
  invariance: { fixedUnits: OPTIONS_HAVE_UNITS },
};

export const stateSpaceLogLikelihoodDescriptor: Descriptor<typeof stateSpaceLogLikelihood, SystemOptions> = {
  name: "stateSpaceLogLikelihood",
  family: "State space",
  summary: "the log-likelihood of a given model",
  input: "series",
  run: stateSpaceLogLikelihood,
  options: { rules: systemOptionRules, help: SYSTEM_HELP },
  example: ({ one }) => [one, { system }],
  invariance: { fixedUnits: OPTIONS_HAVE_UNITS },
};

export const simulateStatesDescriptor: Descriptor<typeof simulateStates, SimulateStatesOptions> = {
  name: "simulateStates",
  family: "State space",
  summary: "random paths of the states, given the data",
  input: "series",
  run: simulateStates,
  job: "whole",
  options: {
    rules: simulateStatesRules,
    defaults: simulateStatesDefaults,
    help: { ...SYSTEM_HELP, draws: "the number of paths to draw" },
  },
  views: { "state-draws": stateDrawsView },
  example: ({ one }) => [one, { system, draws: 2, seed: 1 }],
  invariance: { fixedUnits: OPTIONS_HAVE_UNITS },
};

export const fitStateSpaceDescriptor: Descriptor<typeof fitStateSpace, FitStateSpaceOptions> = {
  name: "fitStateSpace",
  family: "State space",
  summary: "the parameters of your own model, by maximum likelihood",
  input: "series",
  run: fitStateSpace,
  options: {
    rules: fitStateSpaceRules,
    defaults: fitStateSpaceDefaults,
    help: {
      ...ESTIMATE_HELP,
      system: "a function that builds the model's matrices from the parameters",
      start: 'the parameters\' names and starting values, such as {"noise":1}',
      starts: "the starts of the search, of which all but the first are scattered around the given one",
      bounds: 'the parameters\' lower and upper bounds, such as {"noise":[0,9]} (default: none)',
    },
  },
  views: { "state-space-fit": stateSpaceFitView },
  example: ({ one }) => [
    one,
    {
      system: ({ noise }) => ({ ...system, observationCovariance: noise }),
      start: { noise: 1 },
      bounds: { noise: [0, 9] },
    },
  ],
  invariance: { fixedUnits: OPTIONS_HAVE_UNITS },
};
