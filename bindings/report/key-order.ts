// Tools such as `jq -S`, and databases with a JSON type, sort an object's keys. A saved result's checksum depends on their
// order, and so can the order of its tables. So `save` writes the order down, and `load` puts the keys back.
import { isRecord } from "../core/options.ts";

/** Each distinct list of keys, and the list that each object uses, in the order in which the objects open. */
export interface KeyOrder {
  readonly lists: readonly (readonly string[])[];
  readonly uses: readonly number[];
}

/** An object's place is its `kind`, or else the key under which it lies. */
export type ChooseKeys = (keys: readonly string[], place: string) => readonly string[];

/** Copies parsed JSON with each object's keys as `choose` orders them. */
export function reorder(value: unknown, choose: ChooseKeys, key = ""): unknown {
  if (Array.isArray(value)) return value.map((part) => reorder(part, choose, key));
  if (!isRecord(value)) return value;
  const own = Object.keys(value);
  const keys = own.length > 1 ? choose(own, typeof value.kind === "string" ? value.kind : key) : own;
  // A key that was added to the object stays, at the end, so that the checksum finds it.
  const all = new Set([...keys.filter((name) => Object.hasOwn(value, name)), ...own]);
  return Object.fromEntries(Array.from(all, (name) => [name, reorder(value[name], choose, name)]));
}

export function keyOrderOf(value: unknown): KeyOrder {
  const [numbers, uses] = [new Map<string, number>(), [] as number[]];
  reorder(value, (keys) => {
    const list = JSON.stringify(keys);
    if (!numbers.has(list)) numbers.set(list, numbers.size);
    uses.push(numbers.get(list) as number);
    return keys;
  });
  return { lists: Array.from(numbers.keys(), (list) => JSON.parse(list)), uses };
}

export function inKeyOrder(value: unknown, { lists, uses }: KeyOrder): unknown {
  let next = 0;
  return reorder(value, (keys) => lists[uses[next++]] ?? keys);
}
