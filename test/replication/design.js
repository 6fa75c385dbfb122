// Every experiment as one design for monteCarlo. A case names the study and the experiment.
import { hasSharedData, outcomesOf } from "./experiment.js";
import { STUDIES } from "./studies/index.js";

const loaders = Object.values(STUDIES).flatMap(({ experiments }) => experiments.map(({ load }) => load));
const data = new Map();
for (const load of new Set(hasSharedData ? loaders : [])) data.set(load, await load?.());

export default {
  trial({ trial }, { study, index }) {
    const experiment = STUDIES[study].experiments[index];
    return outcomesOf(experiment, trial, data.get(experiment.load));
  },
};
