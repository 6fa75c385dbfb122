import type { AnyDescriptor } from "../descriptor/descriptor.ts";
import * as descriptors from "./folders.ts";

/** The descriptor of every public method, in the order of their names. */
export const METHODS: readonly AnyDescriptor[] = Object.values<AnyDescriptor>({ ...descriptors }).sort((a, b) =>
  a.name < b.name ? -1 : 1,
);
