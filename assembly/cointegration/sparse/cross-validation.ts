// The time-series cross-validation of Wilms and Croux (2016, Appendix B). A model is fitted on the periods before an
// origin and forecasts those after it, and the penalty with the least sum of squared errors is chosen. The first origin
// leaves four fifths of the sample before it.
//
// The paper fits again in every period. In a long sample we space the origins out, and each fit gives the one-step
// forecasts of all the periods up to the next origin.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";

/** This bounds the cost of choosing a penalty. Up to 300 periods, every period of the last fifth is an origin. */
const MOST_ORIGINS = 60;

@final
export class Origins {
  readonly count: i32;
  /** The origins, and then the number of periods. */
  private readonly bounds: Int32Array;

  constructor(periods: i32) {
    const first = (4 * periods) / 5;
    const count = min(periods - first, MOST_ORIGINS);
    const bounds = new Int32Array(count + 1);
    for (let i = 0; i <= count; i++) bounds[i] = first + (i * (periods - first)) / count;
    this.count = count;
    this.bounds = bounds;
  }

  /** Returns the number of periods that fit i uses. */
  fitted(i: i32): i32 {
    return this.bounds[i];
  }

  /** Returns a view of the periods that fit i uses and fit i - 1 does not. */
  added(series: Matrix, i: i32): Matrix {
    const first = i > 0 ? this.bounds[i - 1] : 0;
    return series.block(0, first, series.rows, this.bounds[i] - first);
  }

  /** Returns a view of the periods that fit i forecasts. */
  heldOut(series: Matrix, i: i32): Matrix {
    return this.added(series, i + 1);
  }
}

/** Returns the first position of the least loss. Our grids descend, so a tie goes to the heavier penalty. */
export function positionOfLeast(losses: Vector): i32 {
  let least = 0;
  for (let i = 1; i < losses.length; i++) if (losses.get(i) < losses.get(least)) least = i;
  return least;
}
