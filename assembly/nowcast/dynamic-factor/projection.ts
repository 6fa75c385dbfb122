// What a factor model with known parameters expects of every cell, given the data.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { dotAt } from "../../linalg/contiguous";
import { scaleMatrix } from "../../linalg/elementwise";
import { outerProduct } from "../../linalg/products";
import { FilterPass } from "../../statespace/filter";
import { smoothMeans } from "../../statespace/smoother";
import { Bridge } from "./bridge";
import { decay, FRESH, spread } from "./links";
import { Parameters } from "./parameters";
import { Patterns } from "./patterns";
import { addAggregate, StateForm, toStateForm } from "./state-form";
import { holdsForLinks, StateLayout } from "./state-layout";
import { Structure } from "./structure";

/** Row t begins with the smoothed core states. The factors must be stationary. */
export function smoothStates(structure: Structure, parameters: Parameters, y: Matrix): Matrix {
  const states = Matrix.uninitialized(y.rows, structure.coreStates);
  const start = mark();
  const patterns = new Patterns(structure, y);
  const form = changetype<StateForm>(
    toStateForm(patterns, new StateLayout(structure, holdsForLinks(patterns)), parameters),
  );
  states.copyFrom(smoothMeans(new FilterPass(form.model)).block(0, 0, states.rows, states.cols));
  release(start);
  return states;
}

/** lambda_i'f_t for every month and series. */
function commonComponents(structure: Structure, parameters: Parameters, states: Matrix): Matrix {
  return outerProduct(states.block(0, 0, states.rows, structure.factors), parameters.loadings);
}

/** The data, with E[y_it | data] in each gap. A quarterly series has values in its quarters' last months only. */
export function fillIn(structure: Structure, parameters: Parameters, y: Matrix, states: Matrix): Matrix {
  const filled = y.clone();
  const common = commonComponents(structure, parameters, states);
  for (let k = 0; k < structure.monthly.length; k++) fillMonthly(filled, common, structure.monthly[k], parameters);
  for (let k = 0; k < structure.quarterly.length; k++) {
    const i = structure.quarterly[k];
    const z = Vector.zeros(structure.coreStates);
    addAggregate(z, structure, parameters, k);
    for (let t = 5; t < y.rows; t += 3) if (isNaN(y.get(t, i))) filled.set(t, i, dotAt(z.length, z.data, states.at(t)));
  }
  return filled;
}

function fillMonthly(y: Matrix, common: Matrix, i: i32, parameters: Parameters): void {
  const start = mark();
  for (let before = -1, after = 0; after <= y.rows; after++) {
    if (after < y.rows && isNaN(y.get(after, i))) continue;
    for (let t = before + 1; t < after; t++) {
      const bridge = new Bridge(parameters.persistence.get(i), t, before, after < y.rows ? after : -1);
      let value = common.get(t, i);
      if (before >= 0) value += bridge.weightBefore * (y.get(before, i) - common.get(before, i));
      if (after < y.rows) value += bridge.weightAfter * (y.get(after, i) - common.get(after, i));
      y.set(t, i, value);
      release(start);
    }
    before = after;
  }
}

/**
 * The weight of every observed cell in E[y_it | data], from one smoother pass.
 * With cell (t, i) counted as observed, the weights are minus its column of the data's precision matrix
 * over its own element. That column is the precision times data that are 1 there and 0 elsewhere.
 */
export function weightsOn(structure: Structure, parameters: Parameters, y: Matrix, t: i32, i: i32): Matrix {
  const weights = Matrix.zeros(y.rows, y.cols);
  if (!isNaN(y.get(t, i))) {
    weights.set(t, i, 1);
    return weights;
  }
  const start = mark();
  const impulse = scaleMatrix(y.clone(), 0);
  impulse.set(t, i, 1);
  applyPrecision(weights, structure, parameters, impulse);
  scaleMatrix(weights, -1 / weights.get(t, i)).set(t, i, 0);
  release(start);
  return weights;
}

/** result <- Var(y)^-1 y. By Fisher's identity it is the residuals' precision times their smoothed values. */
function applyPrecision(result: Matrix, structure: Structure, parameters: Parameters, y: Matrix): void {
  const states = smoothStates(structure, parameters, y);
  const common = commonComponents(structure, parameters, states);
  for (let k = 0; k < structure.monthly.length; k++) {
    const i = structure.monthly[k];
    const rho = parameters.persistence.get(i);
    for (let t = 0, before = -1; t < y.rows; t++) {
      if (isNaN(y.get(t, i))) continue;
      const distance = before < 0 ? FRESH : t - before;
      const phi = decay(rho, distance);
      const earlier = before < 0 ? 0 : y.get(before, i) - common.get(before, i);
      const shock =
        (y.get(t, i) - common.get(t, i) - phi * earlier) / (parameters.variances.get(i) * spread(rho, distance));
      result.add(t, i, shock);
      if (before >= 0) result.add(before, i, -phi * shock);
      before = t;
    }
  }
  for (let k = 0; k < structure.quarterly.length; k++) {
    const i = structure.quarterly[k];
    const rho = parameters.persistence.get(i);
    const u = states.column(structure.residualState(k, 0));
    for (let t = 5; t < y.rows; t += 3) {
      if (isNaN(y.get(t, i))) continue;
      // A quarter's first month enters that quarter alone, with weight 3.
      const shocks = u.get(t - 2) - rho * u.get(t - 3) - rho * (u.get(t - 1) - rho * u.get(t - 2));
      result.set(t, i, shocks / (3 * parameters.variances.get(i)));
    }
  }
}
