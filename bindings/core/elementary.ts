// Math's own differ between machines in the last place. These do not.
import exp from "@stdlib/math-base-special-exp";
import ln from "@stdlib/math-base-special-ln";

export { exp, ln };
