// The null distribution of the fluctuation test (Giacomini and Rossi 2010): the largest moving sum of independent normals.
import { Vector } from "../../core/vector";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";

export class FluctuationProblem {
  periods: i32;
  window: i32;
}

class FluctuationDraws extends Replication {
  constructor(private readonly problem: FluctuationProblem) {
    super(1);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const window = this.problem.window;
    const x = normals(stream, this.problem.periods);
    let largest: f64 = 0;
    for (let t = 0, total = 0.0; t < x.length; t++) {
      total += x.get(t) - (t >= window ? x.get(t - window) : 0);
      if (t + 1 >= window && abs(total) > largest) largest = abs(total);
    }
    statistics.set(0, largest / sqrt(<f64>window));
    return true;
  }
}

export function fluctuationDraws(problem: FluctuationProblem, span: Span): Block {
  return replicate(new FluctuationDraws(problem), span);
}
