import { sameIndices } from "./indices";

/** Numbers lists of integers 0, 1, ... as they first appear, so that equal lists get the same number. */
@final
export class Catalog {
  private readonly lists: Int32Array[] = [];
  private readonly byHash: Map<u32, i32> = new Map<u32, i32>();

  get size(): i32 {
    return this.lists.length;
  }

  /** Keeps a copy of a new list. */
  numberOf(list: Int32Array): i32 {
    let hash: u32 = 0;
    for (let k = 0; k < list.length; k++) hash = (hash ^ <u32>list[k]) * 16777619 + 1;
    for (; this.byHash.has(hash); hash++) {
      if (sameIndices(this.lists[this.byHash.get(hash)], list)) return this.byHash.get(hash);
    }
    this.byHash.set(hash, this.size);
    return this.lists.push(list.slice()) - 1;
  }

  list(number: i32): Int32Array {
    return this.lists[number];
  }
}
