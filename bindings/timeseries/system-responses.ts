// The responses of any model of several series, and their bands.

import { Scheme } from "../../assembly/resampling/kinds.ts";
import { Identification as KernelIdentification } from "../../assembly/timeseries/kinds.ts";
import { NumericalError, OptionError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import {
  checkOptions,
  type Defaults,
  flag,
  integer,
  keyOf,
  oneOf,
  type Rules,
  refuseUnused,
  withDefaults,
} from "../core/options.ts";
import { phrase, theOption } from "../core/phrase.ts";
import type { Block, Job, Span } from "../engine/job.ts";
import { engine, type Kernels } from "../engine/kernels.ts";
import { failureWarnings, recordOf, spanOf, WEIGHTS, type Weights, weightsRule } from "../resampling/draws.ts";
import { bootstrapBounds, checkEnoughDraws, normalBounds, tailsOf } from "../resampling/intervals.ts";
import { type Dynamics, kernelDynamics } from "./dynamics.ts";
import {
  type Identification,
  type ImpulseResponse,
  type ImpulseResponseOptions,
  type ResponsePath,
  responseDefaults,
  responseRules,
  toPaths,
} from "./responses.ts";

const IDENTIFICATIONS: Readonly<Record<Identification, KernelIdentification>> = {
  cholesky: KernelIdentification.Cholesky,
  "long-run": KernelIdentification.LongRun,
  generalized: KernelIdentification.Generalized,
  unit: KernelIdentification.Unit,
};

const SCHEMES = { iid: Scheme.Iid, wild: Scheme.Wild, block: Scheme.Block } as const;

export const systemResponseRules: Rules<ImpulseResponseOptions> = {
  ...responseRules,
  interval: oneOf("percentile", "basic", "symmetric-basic", "normal"),
  identification: keyOf(IDENTIFICATIONS),
  cumulative: flag,
  scheme: keyOf(SCHEMES),
  weights: weightsRule,
  blockLength: integer(1, 1_000_000),
  biasCorrection: flag,
};

export const systemResponseDefaults = {
  ...responseDefaults,
  interval: "percentile",
  identification: "cholesky",
  cumulative: false,
  scheme: "iid",
  weights: "rademacher",
  biasCorrection: false,
} as const satisfies Defaults<ImpulseResponseOptions>;

type DrawProblem = Parameters<Kernels["varResponseDraws"]>[0];

export function resamplingOf(
  scheme: keyof typeof SCHEMES,
  weights: Weights,
  blockLength = 1,
): DrawProblem["resampling"] {
  return { scheme: SCHEMES[scheme], weights: WEIGHTS[weights], blockLength };
}

/** How a kind of model gets its bands. */
export interface BandSource {
  readonly draw: (problem: Pick<DrawProblem, "resampling" | "choice">, span: Span) => Job<Block>;
  readonly standardErrors?: (choice: DrawProblem["choice"]) => Float64Array;
  readonly warnings?: readonly string[];
}

export function* systemResponses(
  fit: Dynamics,
  options: ImpulseResponseOptions,
  source: BandSource,
): Job<ImpulseResponse> {
  checkOptions("impulseResponse", options, systemResponseRules);
  const settings = withDefaults(options, systemResponseDefaults);
  const { horizon, identification, cumulative, scheme, weights, level } = settings;
  const { names, observations } = fit;
  if (scheme !== "block") refuseUnused("impulseResponse", options, ["blockLength"], 'the scheme "block"');
  const {
    blockLength = Math.min(Math.round(5.03 * Math.sqrt(Math.sqrt(observations))), Math.floor(observations / 3)),
  } = options;
  if (2 * blockLength > observations)
    throw new OptionError(
      "invalid-option",
      phrase`impulseResponse: ${theOption("blockLength")} can be at most half of the ${observations} periods.`,
    );
  const span = spanOf(options);
  const interval = span.count > 0 ? settings.interval : "normal";
  checkEnoughDraws("impulseResponse", span.count, level, tailsOf(interval));
  const half = names.length ** 2 * (horizon + 1);
  checkCells(2 * half * Math.max(span.count, 1), "The responses of all draws");
  const choice = { identification: IDENTIFICATIONS[identification], horizon, cumulative };
  const estimates = engine.run((kernels) => kernels.responsesOf(kernelDynamics(fit), choice));
  if (estimates === null)
    throw new NumericalError(
      "overflow",
      "The responses are not finite. The model is explosive: use a shorter horizon.",
    );

  const block =
    span.count > 0
      ? yield* source.draw({ resampling: resamplingOf(scheme, weights, blockLength), choice }, span)
      : undefined;
  const errors = block ? undefined : source.standardErrors?.(choice);
  const bounds = block
    ? bootstrapBounds(estimates, block.values, { interval, level })
    : errors && normalBounds(estimates, errors, level);
  const pathsFrom = (first: number, limit: (value: number) => number): ResponsePath[] => {
    const [standardErrors, lower, upper] = [errors, bounds?.lower.map(limit), bounds?.upper.map(limit)].map((values) =>
      values?.subarray(first, first + half),
    );
    return toPaths(names, names, { estimates: estimates.subarray(first, first + half), standardErrors, lower, upper });
  };
  return {
    kind: "impulse-response",
    responses: pathsFrom(0, (value) => value),
    ...(identification !== "unit" && { varianceShares: pathsFrom(half, (share) => Math.min(Math.max(share, 0), 1)) }),
    identification,
    cumulative,
    horizon,
    interval,
    level,
    ...recordOf(span, block?.failed),
    warnings: [...(source.warnings ?? []), ...failureWarnings(block?.failed ?? 0, "collinear lags or overflow")],
  };
}
