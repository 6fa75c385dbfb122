import { METHODS } from "../../bindings/methods/methods.ts";
import { LINEAR_ALGEBRA } from "./linear-algebra.ts";

/** Every public function of `econwasm` and `econwasm/linalg`, with a small valid call. */
export const FUNCTIONS = [...METHODS, ...LINEAR_ALGEBRA];
