// A fit may have been edited or stored, so its shapes are checked before a kernel relies on them.
import { DataError } from "../../core/errors.ts";
import { isRecord } from "../../core/options.ts";
import { isPanel } from "../../data/panel.ts";
import { checkStateCount, factorNames } from "./blocks.ts";
import type { DynamicFactorModel, FactorModelCore } from "./fitted-model.ts";

/** A block with more factors or lags than this is damaged. The limit only bounds the work of checking it. */
const MAX_BLOCK_SIZE = 100;

function hasShape(
  value: unknown,
  [length, ...inner]: readonly number[],
  test: (number: number) => boolean = Number.isFinite,
): boolean {
  if (length === undefined) return typeof value === "number" && Number.isFinite(value) && test(value);
  return (
    Array.isArray(value) &&
    value.length === length &&
    Array.from(value).every((element) => hasShape(element, inner, test))
  );
}

function isBlock(block: unknown): boolean {
  return (
    isRecord(block) &&
    typeof block.name === "string" &&
    Array.isArray(block.series) &&
    [block.factors, block.lags].every(
      (size) => Number.isInteger(size) && Number(size) >= 1 && Number(size) <= MAX_BLOCK_SIZE,
    )
  );
}

function findDamage({ names, blocks, idiosyncratic, parameters, means, scales }: FactorModelCore): string | undefined {
  if (!Array.isArray(names) || !names.every((name) => typeof name === "string")) return "names";
  if (!Array.isArray(blocks) || blocks.length === 0 || !blocks.every(isBlock)) return "blocks";
  checkStateCount(blocks, 0, 0);
  const [n, r, p] = [names.length, factorNames(blocks).length, Math.max(...blocks.map(({ lags }) => lags))];
  const sound: Record<string, boolean> = {
    idiosyncratic: idiosyncratic === "ar1" || idiosyncratic === "white",
    means: hasShape(means, [n]),
    scales: hasShape(scales, [n], (scale) => scale > 0),
    loadings: hasShape(parameters?.loadings, [n, r]),
    persistence: hasShape(parameters?.persistence, [n], (rho) =>
      idiosyncratic === "white" ? rho === 0 : Math.abs(rho) < 1,
    ),
    variances: hasShape(parameters?.variances, [n], (variance) => variance > 0),
    coefficients: hasShape(parameters?.coefficients, [p, r, r]),
    shockCovariance: hasShape(parameters?.shockCovariance, [r, r]),
  };
  return Object.keys(sound).find((field) => !sound[field]);
}

export function isFactorModel(value: unknown): value is DynamicFactorModel {
  return isRecord(value) && value.kind === "dynamic-factor-model";
}

export function checkModel(model: DynamicFactorModel): DynamicFactorModel {
  const { data, names } = model;
  const matches = (): boolean =>
    isPanel(data) && data.series.length === names.length && data.series.every((one, j) => one?.name === names[j]);
  const damaged = findDamage(model) ?? (matches() ? undefined : "data");
  if (damaged)
    throw new DataError(
      "invalid-data",
      `The factor model is damaged: its "${damaged}" does not fit the rest. Estimate it again.`,
    );
  return model;
}
