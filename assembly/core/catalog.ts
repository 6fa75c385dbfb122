import { sameIndices } from "./indices";

/** The multiplier of the 32-bit FNV hash. */
const HASH_PRIME: u32 = 16777619;

/** Gives each distinct list of integers a number, from 0 in the order in which they first appear. */
@final
export class Catalog {
  private readonly lists: Int32Array[] = [];
  private readonly byHash: Map<u32, i32> = new Map<u32, i32>();

  get size(): i32 {
    return this.lists.length;
  }

  /** Returns the list's number. A list that has not been seen before is copied. */
  numberOf(list: Int32Array): i32 {
    let hash: u32 = 0;
    for (let k = 0; k < list.length; k++) hash = (hash ^ <u32>list[k]) * HASH_PRIME + 1;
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
