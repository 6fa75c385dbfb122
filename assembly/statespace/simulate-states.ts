// The simulation smoother of Durbin and Koopman (2002). Simulate states a+ and observations y+ from the model; then
// a+ + E[a | y - y+] is a draw from p(a | y). The simulation leaves out the initial mean and the intercepts, since the
// smoother adds them once (Jarocinski 2015). The gains do not depend on the data, so they serve every draw.
import { mark, release } from "../core/arena";
import { toArray } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { dotAt } from "../linalg/contiguous";
import { addMatrix } from "../linalg/elementwise";
import { applyTransposed } from "../linalg/matrix-vector";
import { SemidefiniteRoot } from "../linalg/semidefinite";
import { addScaled } from "../linalg/vectors";
import { normal, normals } from "../random/normal";
import { Stream } from "../random/stream";
import { Step } from "./covariance-recursion";
import { FilterPass } from "./filter";
import { StateSpace } from "./model";
import { Problem, ProblemRecord } from "./problem";
import { smoothMeans } from "./smoother";

@final
export class SimulationSmoother {
  private readonly steps: StaticArray<Step>;
  private readonly initialRoot: Matrix;
  private readonly noiseRoots: StaticArray<Matrix>;

  constructor(private readonly model: StateSpace) {
    const roots = new StaticArray<Matrix>(model.periods);
    for (let t = 0; t < roots.length; t++) {
      const repeated = t > 0 && model.transitions[t] === model.transitions[t - 1];
      roots[t] = repeated ? roots[t - 1] : new SemidefiniteRoot(model.transitions[t].noise).root;
    }
    this.noiseRoots = roots;
    this.initialRoot = new SemidefiniteRoot(model.initial.covariance).root;
    this.steps = new FilterPass(model).steps;
  }

  /** Row t begins with a draw of a_t. */
  draw(stream: Stream): Matrix {
    const model = this.model;
    const states = Matrix.zeros(model.periods, model.maxStates);
    const differences = model.y.clone();
    addNoise(states.row(0), this.initialRoot, stream);
    for (let t = 0; t < model.periods; t++) this.simulatePeriod(t, states, differences, stream);
    return addMatrix(states, 1, smoothMeans(new FilterPass(model.withData(differences), this.steps)));
  }

  /** Subtracts y+_t = Z a+_t + e+_t from row t of `differences`, and draws a+_{t+1} = T a+_t + R u+_t. */
  private simulatePeriod(t: i32, states: Matrix, differences: Matrix, stream: Stream): void {
    const start = mark();
    const measurement = this.model.measurements[t];
    for (let i = 0; i < measurement.design.rows; i++) {
      const signal = dotAt(measurement.reach[i], measurement.design.at(i), states.at(t));
      differences.add(t, i, -signal - sqrt(measurement.noise.get(i)) * normal(stream));
    }
    if (t + 1 < states.rows) {
      this.model.transitions[t].forward.applyInto(states.row(t + 1), states.row(t));
      addNoise(states.row(t + 1), this.noiseRoots[t], stream);
    }
    release(start);
  }
}

/** Adds a draw from N(0, G'G) to the leading states, where G is `root`. */
function addNoise(state: Vector, root: Matrix, stream: Stream): void {
  addScaled(state.part(0, root.cols), 1, applyTransposed(root, normals(stream, root.rows)));
}

/** Returns `count` draws of the path, starting with draw number `first`. The problem must be known to be valid. */
export function simulateStates(record: ProblemRecord, seed: f64, first: i32, count: i32): Float64Array {
  const model = changetype<StateSpace>(new Problem(record).model);
  const smoother = new SimulationSmoother(model);
  const draws = Matrix.uninitialized(count, model.periods * model.maxStates);
  const start = mark();
  for (let k = 0; k < count; k++) {
    draws.row(k).copyFrom(smoother.draw(new Stream(<u64>seed, first + k)).flat());
    release(start);
  }
  return toArray(draws.flat());
}
