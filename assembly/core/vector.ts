import { allocate } from "./arena";

/** A view of contiguous f64 in the arena. */
@unmanaged
@final
export class Vector {
  @inline
  constructor(
    public data: usize,
    public length: i32,
  ) {}

  static uninitialized(length: i32): Vector {
    return new Vector(allocate((<u64>length) << 3), length);
  }

  static zeros(length: i32): Vector {
    const vector = Vector.uninitialized(length);
    memory.fill(vector.data, 0, (<usize>length) << 3);
    return vector;
  }

  /** The address of element i, which may be one past the end. */
  @inline
  at(i: i32): usize {
    assert(<u32>i <= <u32>this.length);
    return this.data + ((<usize>i) << 3);
  }

  @inline
  get(i: i32): f64 {
    assert(<u32>i < <u32>this.length);
    return load<f64>(this.at(i));
  }

  @inline
  set(i: i32, value: f64): void {
    assert(<u32>i < <u32>this.length);
    store<f64>(this.at(i), value);
  }

  @inline
  add(i: i32, value: f64): void {
    this.set(i, this.get(i) + value);
  }

  /** A view of `length` elements from `start`. */
  @inline
  part(start: i32, length: i32): Vector {
    assert(length >= 0 && start + length <= this.length);
    return new Vector(this.at(start), length);
  }

  fill(value: f64): Vector {
    for (let i = 0; i < this.length; i++) this.set(i, value);
    return this;
  }

  copyFrom(source: Vector): Vector {
    assert(source.length === this.length);
    copy(this.length, source.data, this.data);
    return this;
  }

  clone(): Vector {
    return Vector.uninitialized(this.length).copyFrom(this);
  }
}

/** Copies n f64 between ranges that do not overlap. `memory.copy` costs more on short runs. */
@inline
export function copy(n: i32, source: usize, target: usize): void {
  const pairBytes = (<usize>(n & ~1)) << 3;
  for (let at: usize = 0; at < pairBytes; at += 16) v128.store(target + at, v128.load(source + at));
  if (n & 1) store<f64>(target + pairBytes, load<f64>(source + pairBytes));
}
