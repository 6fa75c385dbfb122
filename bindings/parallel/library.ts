// The functions that a request can name. In the bundle of a worker, the build narrows them to those that run whole.
export * from "../index.ts";
