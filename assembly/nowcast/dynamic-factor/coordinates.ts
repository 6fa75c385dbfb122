// The parameters of the model in structure.ts as one vector with no constraints. Each series has its free loadings,
// s and z, and then each block has its VAR coefficients and the lower triangle of L, where
//   sigma^2 = floor + s^2,    rho = max tanh(z),    Q = floor I + L L',
// for floor = VARIANCE_FLOOR and max = MAX_PERSISTENCE. With squares in place of logs, a variance on its floor is an
// ordinary optimum at s = 0, and not one at minus infinity.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addToDiagonal } from "../../linalg/elementwise";
import { outerGram } from "../../linalg/products";
import { gather, scatter } from "../../linalg/vectors";
import { MAX_PERSISTENCE, Parameters, VARIANCE_FLOOR } from "./parameters";
import { Structure } from "./structure";

/** The gradient is always zero on the floor and at the limit of rho, so `pack` stays this share away from both. */
const CLEARANCE: f64 = 1e-6;

@final
export class Coordinates {
  readonly length: i32;
  /** The first coordinate of each series, and then of each block. */
  private readonly starts: Int32Array;

  constructor(readonly structure: Structure) {
    const starts = new Int32Array(structure.series + structure.blocks.length);
    let length = 0;
    for (let i = 0; i < structure.series; i++) {
      starts[i] = length;
      length += structure.loadsOn[i].length + 1 + i32(structure.autoregressive);
    }
    for (let b = 0; b < structure.blocks.length; b++) {
      const block = structure.blocks[b];
      starts[structure.series + b] = length;
      length += block.size * block.lagged.length + (block.size * (block.size + 1)) / 2;
    }
    this.starts = starts;
    this.length = length;
  }

  /** A view of the free loadings of series i. */
  loadings(x: Vector, i: i32): Vector {
    return x.part(this.starts[i], this.structure.loadsOn[i].length);
  }

  /** The position of s for series i. That of z is the next. */
  deviationAt(i: i32): i32 {
    return this.starts[i] + this.structure.loadsOn[i].length;
  }

  /** A view of block b's VAR coefficients. */
  coefficients(x: Vector, b: i32): Matrix {
    const block = this.structure.blocks[b];
    const part = x.part(this.starts[this.structure.series + b], block.size * block.lagged.length);
    return Matrix.over(part, block.size, block.lagged.length);
  }

  /** A copy of block b's L. */
  root(x: Vector, b: i32): Matrix {
    const root = Matrix.zeros(this.structure.blocks[b].size, this.structure.blocks[b].size);
    for (let i = 0, at = this.rootAt(b); i < root.rows; i++) for (let j = 0; j <= i; j++) root.set(i, j, x.get(at++));
    return root;
  }

  setRoot(x: Vector, b: i32, root: Matrix): void {
    for (let i = 0, at = this.rootAt(b); i < root.rows; i++) for (let j = 0; j <= i; j++) x.set(at++, root.get(i, j));
  }

  private rootAt(b: i32): i32 {
    const block = this.structure.blocks[b];
    return this.starts[this.structure.series + b] + block.size * block.lagged.length;
  }

  pack(parameters: Parameters): Vector {
    const structure = this.structure;
    const x = Vector.zeros(this.length);
    for (let i = 0; i < structure.series; i++) {
      this.loadings(x, i).copyFrom(gather(parameters.loadings.row(i), structure.loadsOn[i]));
      x.set(this.deviationAt(i), sqrt(max(parameters.variances.get(i) - VARIANCE_FLOOR, CLEARANCE * VARIANCE_FLOOR)));
      if (!structure.autoregressive) continue;
      const share = parameters.persistence.get(i) / MAX_PERSISTENCE;
      x.set(this.deviationAt(i) + 1, Math.atanh(copysign(min(abs(share), 1 - CLEARANCE), share)));
    }
    for (let b = 0; b < structure.blocks.length; b++) {
      const block = structure.blocks[b];
      const shocks = parameters.shocks.select(block.current, block.current);
      // L L' = Q - floor I. If Q is not clear of the floor, L is the factor of Q itself, which `unpack` lifts above it.
      let factor = new Cholesky(addToDiagonal(shocks.clone(), -VARIANCE_FLOOR));
      if (!factor.ok) factor = new Cholesky(addToDiagonal(shocks, CLEARANCE * VARIANCE_FLOOR));
      this.coefficients(x, b).copyFrom(parameters.coefficients.select(block.current, block.lagged));
      this.setRoot(x, b, factor.lower);
    }
    return x;
  }

  unpack(x: Vector): Parameters {
    const structure = this.structure;
    const parameters = Parameters.zeros(structure);
    for (let i = 0; i < structure.series; i++) {
      const at = this.deviationAt(i);
      scatter(parameters.loadings.row(i), structure.loadsOn[i], this.loadings(x, i));
      parameters.variances.set(i, VARIANCE_FLOOR + x.get(at) * x.get(at));
      if (structure.autoregressive) parameters.persistence.set(i, MAX_PERSISTENCE * Math.tanh(x.get(at + 1)));
    }
    for (let b = 0; b < structure.blocks.length; b++) {
      const block = structure.blocks[b];
      parameters.coefficients.place(block.current, block.lagged, this.coefficients(x, b));
      parameters.shocks.place(block.current, block.current, addToDiagonal(outerGram(this.root(x, b)), VARIANCE_FLOOR));
    }
    return parameters;
  }
}
