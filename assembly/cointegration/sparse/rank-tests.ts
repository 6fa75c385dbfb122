// The default rank of the sparse model, by two bootstrap tests.
//
// 1. Where the periods are few for so many series, Johansen's statistics have little power or do not exist. There we
//    count the small groups of group-search.ts that are stronger than the strongest group of their size in wild draws
//    of series that have no relations. Each such group's pivot is set aside, so that no relation is counted twice.
// 2. From that count on, Johansen's maximum eigenvalue statistic tests each rank against the next, with the bootstrap
//    of Cavaliere, Rahbek and Taylor (2010), if there are enough periods to compute it.
//
// The draws have no drift. A free constant gives Johansen's statistics their largest quantiles in that case, so the
// tests hold with and without drift. Their size falls with the number of periods n, which makes the rank consistent.
// A test stops as soon as enough draws have passed the sample's statistic (Besag and Clifford 1991). The draws have a
// fixed seed, so the same data always get the same rank.
import { mark, release } from "../../core/arena";
import { asMatrix } from "../../core/boundary";
import { progress } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Stream } from "../../random/stream";
import { Scheme, Weights } from "../../resampling/kinds";
import { sort } from "../../statistics/quantile";
import { RecursiveProcess, ResamplingChoice } from "../../timeseries/dynamics";
import { Accuracy } from "../accuracy";
import { johansenOf, periodsOf, VecmData } from "../design";
import { ErrorCorrection } from "../error-correction";
import { ReducedRank } from "../reduced-rank";
import { GroupSearch, LARGEST_GROUP, largestGroup } from "./group-search";
import { centeredDesign } from "./sample";
import { ownLagCoefficients } from "./short-run-ridge";

const SEED: u64 = 1;
/** Up to this many periods a test has the size LARGEST_SIZE. Beyond, its size falls as 1 / sqrt(n). */
const SHORT_SAMPLE: f64 = 50;
const LARGEST_SIZE: f64 = 0.05;
/** Of d / size - 1 draws, fewer than this d must pass the statistic for a test to reject. */
const PASSING_DRAWS = 6;
/** A statistic that is CLEAR_MARGIN times the largest of this many draws rejects without further ones. */
const FIRST_DRAWS = 50;
const CLEAR_MARGIN: f64 = 1.5;
/** Groups are searched if there are fewer periods than this for each variable of Johansen's regression. */
const FEW_PERIODS_PER_VARIABLE = 10;
/** With fewer than this, his test has little power, and rejects too often if the changes are persistent. */
const SCARCE_PERIODS_PER_VARIABLE = 5;
/** It then has this share of its usual size. */
const SCARCE_SIZE_SHARE: f64 = 0.25;
/** The two tests that only lead to warnings have this size. */
const LENIENT_SIZE: f64 = 0.1;

export class RankVerdict {
  rank: i32;
  /** Where the periods are too few to find relations among many series: the size of the largest groups searched. Otherwise zero. */
  findsAtMost: i32;
  /** Whether Johansen's statistics exist, so that relations among any number of series were tested. */
  testedAll: bool;
  /** Whether the last relation is lost once the draws keep each period's variance. */
  needsEqualVariances: bool;
  /** Whether a more lenient test would add a relation. */
  borderline: bool;
}

/** Returns the bootstrap of a model, whose paths start at zero and have no drift. */
function driftlessProcess(data: VecmData, model: ErrorCorrection, scheme: Scheme): RecursiveProcess {
  const dynamics = model.inLevels(data.system.lags);
  const resampling: ResamplingChoice = { scheme, weights: Weights.Rademacher, blockLength: 1 };
  const fromZero = true;
  return new RecursiveProcess(data.system, dynamics, dynamics.residuals(data.system), resampling, fromZero);
}

/** Returns the model of rank zero in which each change follows its own lags. The draws center its residuals. */
function unrelatedModel(data: VecmData, design: Matrix): ErrorCorrection {
  const q = data.system.y.rows;
  const terms = data.system.terms.rows;
  const x = design.rowRange(0, design.rows - 2 * q);
  const shortRun = Matrix.zeros(q, terms + x.rows);
  shortRun.block(0, terms, q, x.rows).copyFrom(ownLagCoefficients(design.rowRange(x.rows + q, q), x));
  return new ErrorCorrection(Matrix.zeros(q, 0), Matrix.zeros(0, q), shortRun, Matrix.identity(q));
}

/** Returns the number of relations in small groups. The sizes of group share the test's `significance` equally. */
function countGroups(data: VecmData, significance: f64): i32 {
  const q = data.system.y.rows;
  const sizes = largestGroup(q);
  const design = centeredDesign(data, asMatrix(data.system.y));
  const search = new GroupSearch(design, q);
  const observed = Vector.uninitialized(sizes);
  for (let s = 0; s < sizes; s++) observed.set(s, search.strongest(s + 1).strength);
  // For each size, the largest strengths in the draws, in ascending order. The first is the critical value.
  const largest = Matrix.uninitialized(sizes, PASSING_DRAWS / 2);
  largest.flat().fill(-Infinity);
  const process = driftlessProcess(data, unrelatedModel(data, design), Scheme.Wild);
  const draws = <i32>ceil(<f64>(largest.cols * sizes) / significance) - 1;
  const start = mark();
  for (let i = 0, open = true; i < draws && open; i++) {
    const drawn = new GroupSearch(centeredDesign(data, process.draw(new Stream(SEED, i))), q);
    open = false;
    for (let s = 0; s < sizes; s++) {
      if (largest.get(s, 0) >= observed.get(s)) continue;
      open = true;
      largest.set(s, 0, max(largest.get(s, 0), drawn.strongest(s + 1).strength));
      sort(largest.row(s));
    }
    progress(i, NaN);
    release(start);
  }
  for (let s = 0; s < sizes; s++)
    for (let group = search.strongest(s + 1); group.strength > largest.get(s, 0); group = search.strongest(s + 1))
      search.setAside(group);
  return q - search.count;
}

/** Whether the maximum eigenvalue test rejects a rank. A draw that has no statistic counts as passing the sample's. */
function rejectsRank(data: VecmData, regression: ReducedRank, rank: i32, scheme: Scheme, significance: f64): bool {
  const before = mark();
  const observed = Math.log1p(regression.varianceRatios(Accuracy.Full).get(rank));
  const process = driftlessProcess(data, ErrorCorrection.atRank(regression, rank, periodsOf(data)), scheme);
  const draws = <i32>ceil(PASSING_DRAWS / significance) - 1;
  let passing = 0;
  let largest: f64 = 0;
  const start = mark();
  for (let i = 0; i < draws && passing < PASSING_DRAWS; i++) {
    if (i === FIRST_DRAWS && observed > CLEAR_MARGIN * largest) break;
    const drawn = johansenOf(data, process.draw(new Stream(SEED, i)), Accuracy.Fast);
    const statistic = drawn === null ? Infinity : Math.log1p(drawn.varianceRatios(Accuracy.Fast).get(rank));
    if (!(statistic < observed)) passing++;
    largest = max(largest, statistic);
    progress(i, NaN);
    release(start);
  }
  release(before);
  return passing < PASSING_DRAWS;
}

export function testSparseRank(data: VecmData): RankVerdict {
  const q = data.system.y.rows;
  const n = periodsOf(data);
  const significance = LARGEST_SIZE * min(sqrt(SHORT_SAMPLE / <f64>n), 1);
  const variables = data.system.terms.rows + q * (data.system.lags + 1);
  const regression = n > variables ? johansenOf(data, asMatrix(data.system.y), Accuracy.Full) : null;
  const many = q > LARGEST_GROUP;
  const scarce = regression === null || (many && n < SCARCE_PERIODS_PER_VARIABLE * variables);
  const groups = scarce || (many && n < FEW_PERIODS_PER_VARIABLE * variables) ? countGroups(data, significance) : 0;
  const size = scarce ? SCARCE_SIZE_SHARE * significance : significance;
  let rank = groups;
  while (regression !== null && rank < q && rejectsRank(data, regression, rank, Scheme.Iid, size)) rank++;
  return {
    rank,
    findsAtMost: scarce ? largestGroup(q) : 0,
    testedAll: regression !== null,
    borderline: !scarce && rank < q && rejectsRank(data, <ReducedRank>regression, rank, Scheme.Iid, LENIENT_SIZE),
    needsEqualVariances:
      rank > groups && !rejectsRank(data, <ReducedRank>regression, rank - 1, Scheme.Wild, LENIENT_SIZE),
  };
}
