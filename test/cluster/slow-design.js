import { appendFileSync } from "node:fs";

/** Each trial takes a fiftieth of a second, and notes in the file `log` that it ran. */
export default {
  trial(random, { log }) {
    if (log) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      appendFileSync(log, `${random.trial}\n`);
    }
    return { draw: random.normal() };
  },
};
