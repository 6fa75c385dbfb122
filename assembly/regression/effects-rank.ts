// Finds the dummies of fixed effects that are combinations of the others. The rest count as coefficients.
//
// The levels of two sets are the nodes of a graph whose edges are the rows, and one dummy is redundant in each connected
// component (Abowd, Creecy and Kramarz 2002). For further sets, with dummies Z, take a spanning forest of that graph.
// Effects of the first two sets can fit any variable exactly on the forest's rows; let R x be what they leave of x on
// all rows. R x = 0 only if those sets absorb x, so Z adds the rank of Z'R'R Z. That matrix holds integers, and
// elimination modulo a large prime finds its rank with no threshold for rounding.
import { mark, release } from "../core/arena";
import { range } from "../core/indices";
import { Vector } from "../core/vector";
import { Dummies, DummiesRecord } from "./dummies";

const PRIME: i64 = 2147483647;
/** The rank is exact for up to this many levels beyond the first two sets, and this many of those levels times rows. */
const MOST_FURTHER_LEVELS = 1500;
const MOST_FURTHER_CELLS: f64 = 5e8;

export class EffectsRank {
  rank: i32;
  /** A flag for each level whose dummy can be left out. It is empty if the rank is only an upper bound. */
  redundant!: Int32Array;
}

/** The components of the graph of two sets, by union and find. */
@final
class Forest {
  /** The rows that join two components, and so form a spanning forest. */
  readonly edges: Int32Array;
  private readonly parents: Int32Array;

  constructor(dummies: Dummies, first: i32, second: i32) {
    const parents = range(dummies.count);
    const edges = new Int32Array(dummies.count);
    let joins = 0;
    for (let t = 0; t < dummies.rows; t++) {
      const a = rootOf(parents, dummies.level(first, t));
      const b = rootOf(parents, dummies.level(second, t));
      if (a === b) continue;
      // The highest level is the root, so that every root belongs to the second set.
      parents[min(a, b)] = max(a, b);
      edges[joins++] = t;
    }
    this.parents = parents;
    this.edges = edges.subarray(0, joins);
  }

  isRoot(level: i32): bool {
    return this.parents[level] === level;
  }
}

function rootOf(parents: Int32Array, level: i32): i32 {
  while (parents[level] !== level) {
    parents[level] = parents[parents[level]];
    level = parents[level];
  }
  return level;
}

/** The forest of the first two sets, as its nodes from the leaves inward, each with the edge toward its tree's root. */
@final
class RootedForest {
  private readonly nodes: Int32Array;
  private readonly edgeOf: Int32Array;

  constructor(
    private readonly dummies: Dummies,
    edges: Int32Array,
  ) {
    // A node keeps the exclusive or of its edges, which is the edge itself once only one is left.
    const edgeOf = new Int32Array(dummies.count);
    const degrees = new Int32Array(dummies.count);
    for (let i = 0; i < 2 * edges.length; i++) {
      const node = dummies.level(i & 1, edges[i >> 1]);
      edgeOf[node] ^= edges[i >> 1];
      degrees[node]++;
    }
    const nodes = new Int32Array(edges.length);
    this.nodes = nodes;
    this.edgeOf = edgeOf;
    for (let leaf = 0, count = 0; leaf < degrees.length; leaf++) {
      for (let node = leaf; degrees[node] === 1; ) {
        const parent = this.parentOf(node);
        nodes[count++] = node;
        degrees[node] = 0;
        degrees[parent]--;
        edgeOf[parent] ^= edgeOf[node];
        node = parent;
      }
    }
  }

  /** x <- R'R x; returns x. The levels of further sets keep effects of zero. */
  applyGram(x: Vector): Vector {
    const nodes = this.nodes;
    const effects = Vector.zeros(this.dummies.count);
    for (let i = nodes.length - 1; i >= 0; i--)
      effects.set(nodes[i], x.get(this.edgeOf[nodes[i]]) - effects.get(this.parentOf(nodes[i])));
    // R' takes the same steps, transposed and in reverse order.
    const totals = this.dummies.totals(this.dummies.subtract(x, effects));
    for (let i = 0; i < nodes.length; i++) {
      x.add(this.edgeOf[nodes[i]], -totals.get(nodes[i]));
      totals.add(this.parentOf(nodes[i]), -totals.get(nodes[i]));
    }
    return x;
  }

  private parentOf(node: i32): i32 {
    const edge = this.edgeOf[node];
    return this.dummies.level(0, edge) + this.dummies.level(1, edge) - node;
  }
}

/** Flags each level beyond the first two sets whose row of Z'R'R Z is a combination of the rows before it. */
function flagFurtherLevels(dummies: Dummies, forest: RootedForest, redundant: Int32Array): void {
  const first = dummies.start(2);
  const m = dummies.count - first;
  const echelon = new Int32Array(m * m);
  // The first column in which each reduced row is not zero, or m if there is none.
  const pivots = new Int32Array(m);
  const start = mark();
  for (let i = 0; i < m; i++) {
    const unit = Vector.zeros(dummies.count);
    unit.set(first + i, 1);
    const dummy = dummies.subtract(Vector.zeros(dummies.rows), unit);
    const products = dummies.totals(forest.applyGram(dummy));
    for (let j = 0; j < m; j++) echelon[i * m + j] = <i32>(<i64>products.get(first + j) % PRIME);
    for (let above = 0; above < i; above++) {
      if (pivots[above] === m || echelon[i * m + pivots[above]] === 0) continue;
      const pivot = <i64>echelon[above * m + pivots[above]];
      const multiple = <i64>echelon[i * m + pivots[above]];
      for (let j = 0; j < m; j++)
        echelon[i * m + j] = <i32>((pivot * echelon[i * m + j] - multiple * echelon[above * m + j]) % PRIME);
    }
    while (pivots[i] < m && echelon[i * m + pivots[i]] === 0) pivots[i]++;
    redundant[first + i] = i32(pivots[i] === m);
    release(start);
  }
}

/** A set adds no more to the rank of all the sets before it than it adds to any one of them. */
function rankBound(dummies: Dummies): i32 {
  let bound = 0;
  for (let set = 0; set < dummies.sets; set++) {
    let added = dummies.start(set + 1) - dummies.start(set);
    for (let other = 0; other < set; other++) {
      const rankOfPair = new Forest(dummies, other, set).edges.length;
      added = min(added, rankOfPair - (dummies.start(other + 1) - dummies.start(other)));
    }
    bound += added;
  }
  return bound;
}

/** The record must have no weights, which do not affect the rank. */
export function rankOfEffects(record: DummiesRecord): EffectsRank {
  const dummies = new Dummies(record);
  const redundant = new Int32Array(dummies.count);
  if (dummies.sets > 1) {
    const further = dummies.count - dummies.start(2);
    if (further > MOST_FURTHER_LEVELS || <f64>further * <f64>dummies.rows > MOST_FURTHER_CELLS)
      return { rank: rankBound(dummies), redundant: new Int32Array(0) };
    const forest = new Forest(dummies, 0, 1);
    for (let level = dummies.start(1); level < dummies.start(2); level++) redundant[level] = i32(forest.isRoot(level));
    if (further > 0) flagFurtherLevels(dummies, new RootedForest(dummies, forest.edges), redundant);
  }
  let rank = dummies.count;
  for (let level = 0; level < dummies.count; level++) rank -= redundant[level];
  return { rank, redundant };
}
