import { runTrials } from "./experiment.js";
import { STUDIES } from "./studies/index.js";

export default ({ name, index, first, count }) => runTrials(STUDIES[name].experiments[index], first, count);
