// The arena. The build puts it in place of the compiler's "stub" runtime, so every `new` is a pointer bump
// and everything allocated since a mark is freed at once. The compiler fixes the `__` names.
import { BLOCK_MAXSIZE, OBJECT, TOTAL_OVERHEAD } from "rt/common";

const PAGE_BITS = 16;
const ALIGNMENT_MASK: usize = 15;
/** Room for an object's header that keeps its payload aligned. */
const HEADER_BYTES: usize = 32;

/** Throws in the host. */
@external("host", "outOfMemory")
declare function outOfMemory(): void;

@lazy
let top: usize = (__heap_base + ALIGNMENT_MASK) & ~ALIGNMENT_MASK;
@lazy
let capacity: u64 = 0;

function grow(end: u64): void {
  const missing = <i64>((end >> PAGE_BITS) + 1) - memory.size();
  if (missing > i32.MAX_VALUE) outOfMemory();
  // Growing is slow, so ask for a quarter more than is needed when that much is left.
  const spare = memory.size() >> 2;
  if (missing > 0 && memory.grow(<i32>missing + spare) < 0 && memory.grow(<i32>missing) < 0) outOfMemory();
  capacity = (<u64>memory.size()) << PAGE_BITS;
}

/** Returns uninitialized memory, aligned for SIMD. The size is wide so that it cannot wrap. */
@inline
export function allocate(bytes: u64): usize {
  const start = top;
  const end = (<u64>start + bytes + ALIGNMENT_MASK) & ~(<u64>ALIGNMENT_MASK);
  if (end > capacity) grow(end);
  top = <usize>end;
  return start;
}

export function mark(): usize {
  return top;
}

/** Frees everything allocated since `mark` returned `position`. */
export function release(position: usize): void {
  // With assertions on, freed memory reads as NaN, so that a use after release fails a test.
  if (!ASC_NO_ASSERT) memory.fill(position, 0xff, top - position);
  top = position;
}

@global
export function __alloc(size: usize): usize {
  return allocate(size);
}

@global
export function __new(size: usize, id: u32): usize {
  if (size > BLOCK_MAXSIZE) outOfMemory();
  const payload = allocate(HEADER_BYTES + size) + HEADER_BYTES;
  const header = changetype<OBJECT>(payload - TOTAL_OVERHEAD);
  header.rtId = id;
  header.rtSize = <u32>size;
  return payload;
}

@global
export function __renew(old: usize, size: usize): usize {
  const header = changetype<OBJECT>(old - TOTAL_OVERHEAD);
  const payload = __new(size, header.rtId);
  memory.copy(payload, old, min(size, <usize>header.rtSize));
  return payload;
}

@global
export function __pin(pointer: usize): usize {
  return pointer;
}

// Nothing is collected, so the collector's hooks have nothing to do.
@global
export function __free(_pointer: usize): void {}
@global
export function __unpin(_pointer: usize): void {}
@global
export function __link(_parent: usize, _child: usize, _many: bool): void {}
@global
export function __visit(_pointer: usize, _cookie: u32): void {}
@global
export function __collect(): void {}
