// The points from which the search for a SUTSE model's parameters starts. The likelihood has several peaks, since sums
// alias the frequency of a cycle, and since a persistent cycle or autoregression can do the work of the trend.
import { Vector } from "../../core/vector";
import { Stream } from "../../random/stream";
import { Component } from "./kinds";

/** The usual starts of a cycle have these lengths, which count the longest of the series' periods. */
export const CYCLE_STARTS: StaticArray<f64> = [2.5, 4, 8, 20];
/** Deviations are in the scaled units, in which a period's change is about one. */
const USUAL_DEVIATION: f64 = 0.3;
/** Slopes and seasonals move slowly, so their shocks start smaller. */
const USUAL_SLOW_DEVIATION: f64 = 0.05;
/** The series start out positively correlated. */
const USUAL_LOADING: f64 = 0.5;
const USUAL_DAMPING: f64 = 0.85;
const USUAL_AUTOREGRESSION: f64 = 0.5;
/** A scattered start has a damping and an autoregressive coefficient in this range. */
const LEAST_PERSISTENCE: f64 = 0.05;
const MOST_PERSISTENCE: f64 = 0.99;
/** Its deviations are within this factor of the usual ones. */
const DEVIATION_SPREAD: f64 = 5;

function uniformBetween(stream: Stream, least: f64, most: f64): f64 {
  return least + (most - least) * stream.uniform();
}

function logUniformBetween(stream: Stream, least: f64, most: f64): f64 {
  return least * Math.pow(most / least, stream.uniform());
}

/** A start treats all series alike, so it does not depend on their order. */
@final
export class Start {
  /** For each Component, the diagonal of D, and the elements of Theta below its diagonal. */
  readonly deviations: Vector = Vector.uninitialized(Component.Count).fill(USUAL_DEVIATION);
  readonly loadings: Vector = Vector.uninitialized(Component.Count).fill(USUAL_LOADING);
  damping: f64 = USUAL_DAMPING;
  autoregression: f64 = USUAL_AUTOREGRESSION;

  /** The usual start, with a cycle of `cycleLength` long periods. */
  constructor(readonly cycleLength: f64 = CYCLE_STARTS[0]) {
    this.deviations.set(Component.Slope, USUAL_SLOW_DEVIATION);
    this.deviations.set(Component.Seasonal, USUAL_SLOW_DEVIATION);
  }

  /** A start that is drawn around the usual ones. The same `index` always gives the same one. */
  static scattered(index: i32): Start {
    const stream = new Stream(0, index);
    const start = new Start(logUniformBetween(stream, CYCLE_STARTS[0], CYCLE_STARTS[CYCLE_STARTS.length - 1]));
    for (let c = 0; c < Component.Count; c++) {
      const usual = start.deviations.get(c);
      start.deviations.set(c, logUniformBetween(stream, usual / DEVIATION_SPREAD, usual * DEVIATION_SPREAD));
      start.loadings.set(c, uniformBetween(stream, -1, 1));
    }
    // The peaks that the usual starts miss are mostly persistent ones, so these draws crowd toward one.
    start.damping = 1 - logUniformBetween(stream, 1 - MOST_PERSISTENCE, 1 - LEAST_PERSISTENCE);
    start.autoregression = 1 - logUniformBetween(stream, 1 - MOST_PERSISTENCE, 1 - LEAST_PERSISTENCE);
    return start;
  }
}
