// Calls out to the bindings. Any of them may throw or call other kernels: the arena nests,
// and no kernel keeps state in a global across such a call.

/** The caller's function at `point`; +Infinity where it is not defined. */
export declare function objective(point: Float64Array): f64;

/** The caller's statistics of a resample, whose series follow one another. */
export declare function evaluate(sample: Float64Array): Float64Array;

/** Reports a finished iteration. The host cancels the work by throwing. */
export declare function progress(iteration: i32, value: f64): void;
