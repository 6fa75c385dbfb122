// How well a block's anchors identify its factors, and which series would do so best. Let z_i hold the loadings of series
// i on the block's factors, once those are made orthonormal, over the standard deviation of its errors. The strength of an
// anchor is the length of its z_i, less the part that the anchors before it span. That is the t-ratio of its loading on
// its own factor in a triangular scheme, and about one over the standard error of the angle that it fixes.
import { asMatrix, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Basis } from "../../linalg/basis";
import { centerRows, transpose } from "../../linalg/elementwise";
import { product } from "../../linalg/products";
import { norm, scale } from "../../linalg/vectors";
import { residualsOf } from "./gibbs-errors";
import { IdentifiedDraw, IdentifiedModel } from "./identified-model";

export class AnchorChoice {
  /** The least strength among the block's anchors. */
  strength: f64;
  /** The series that are chosen in turn for the greatest strength, and the least of their strengths. */
  best!: Int32Array;
  bestStrength: f64;
}

/** Returns the strength of the next anchor, which has the signal z. */
function strengthAfter(earlier: Basis, z: Matrix): f64 {
  return norm(earlier.residualsOf(z).row(0));
}

/** `signals` has a row z_i for each series of the panel. */
function chooseAmong(signals: Matrix, series: Int32Array, anchors: Int32Array): AnchorChoice {
  const choice: AnchorChoice = { strength: Infinity, best: anchors.slice(), bestStrength: Infinity };
  const given = new Basis(anchors.length, signals.cols);
  const chosen = new Basis(anchors.length, signals.cols);
  for (let j = 0; j < anchors.length; j++) {
    choice.strength = min(choice.strength, strengthAfter(given, signals.rowRange(anchors[j], 1)));
    given.add(signals.row(anchors[j]));
    let greatest: f64 = 0;
    for (let a = 0; a < series.length; a++) {
      const strength = strengthAfter(chosen, signals.rowRange(series[a], 1));
      if (strength > greatest) choice.best[j] = series[a];
      greatest = max(greatest, strength);
    }
    choice.bestStrength = min(choice.bestStrength, greatest);
    chosen.add(signals.row(choice.best[j]));
  }
  return choice;
}

/** Judges each block's anchors by the first of the draws, on their loadings at the given lag. */
export function judgeAnchors(model: IdentifiedModel, draws: Dense, lag: i32): AnchorChoice[] {
  const x = asMatrix(model.x);
  const state = new IdentifiedDraw(asMatrix(draws).row(0), model, x.cols).state;
  const regressors = state.regressors();
  const errors = residualsOf(x, state.loadings, regressors);
  const choices: AnchorChoice[] = [];
  for (let b = 0, first = lag * model.shape.factors; b < model.blocks.length; b++) {
    const block = model.blocks[b];
    const count = block.anchors.length;
    // With F = L Q for orthonormal rows Q, the loadings on Q are Lambda L.
    const basis = Basis.spanning(centerRows(regressors.rowRange(first, count)));
    const signals = product(transpose(state.loadings.rowRange(first, basis.size)), basis.lower);
    for (let i = 0; i < x.rows; i++) scale(signals.row(i), sqrt(<f64>x.cols) / norm(errors.row(i)));
    choices.push(chooseAmong(signals, block.series, block.anchors));
    first += count;
  }
  return choices;
}
