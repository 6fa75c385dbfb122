// Linear forms w'z + c in a vector z, each of which involves only a few neighboring elements.
import { Vector } from "../../core/vector";
import { BandedNormal } from "../../mcmc/banded-normal";

export class LinearForms {
  /** Form f has the terms from starts[f] up to starts[f + 1]. */
  starts!: Int32Array;
  /** For each term, its position in z and its weight. */
  unknowns!: Int32Array;
  weights!: Float64Array;
  /** c for each form. */
  constants!: Float64Array;
}

export function evaluateForms(forms: LinearForms, z: Vector): Vector {
  const values = Vector.uninitialized(forms.constants.length);
  for (let f = 0; f < values.length; f++) {
    let value = forms.constants[f];
    for (let at = forms.starts[f]; at < forms.starts[f + 1]; at++)
      value += forms.weights[at] * z.get(forms.unknowns[at]);
    values.set(f, value);
  }
  return values;
}

/**
 * Adds linear A - quadratic A B / 2 to the log density of z, where A and B are the values of the forms a and b.
 * Two different forms must be added in both orders, since each call adds only its own part of the symmetric precision.
 */
export function addFormProduct(
  density: BandedNormal,
  forms: LinearForms,
  a: i32,
  b: i32,
  quadratic: f64,
  linear: f64,
): void {
  for (let at = forms.starts[a], end = forms.starts[a + 1]; at < end; at++) {
    const i = forms.unknowns[at];
    const weight = quadratic * forms.weights[at];
    density.linear.add(i, linear * forms.weights[at] - weight * forms.constants[b]);
    for (let other = forms.starts[b], last = forms.starts[b + 1]; other < last; other++)
      if (forms.unknowns[other] <= i) density.add(i, forms.unknowns[other], weight * forms.weights[other]);
  }
}
