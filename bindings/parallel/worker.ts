// The build bundles this file, without the binary, into a string. Workers start from that string and are sent the
// compiled module, so no bundler has to find a worker's file.
import { expose } from "comlink";
import { serve } from "./requests.ts";

// A Web Worker is given this name. In Node, tinypool calls the default export.
if (globalThis.self?.name === "econwasm") expose(serve);

export default serve;
