import { initialize } from "econwasm";
import module from "econwasm/kernels.wasm";
import { attempt, probe } from "./probe.js";

export default {
  async test() {
    const before = await attempt(probe);
    await initialize({ module });
    console.log(JSON.stringify({ before, plain: await probe() }));
  },
};
