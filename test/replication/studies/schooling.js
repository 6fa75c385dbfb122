// Card's (1995) men, in the specification that reproduces Davidson and MacKinnon (2008).
import { sharedColumns } from "../experiment.js";

export const SCHOOLING = {
  outcome: "lwage76",
  endogenous: "ed76",
  exogenous: ["age76", "ageSquared", "black", "south66", "smsa76"],
  instruments: ["nearc2", "nearc2or4", "nearc4a", "nearc4b"],
};

export async function loadSchooling() {
  const men = await sharedColumns("card-schooling.csv");
  return { ...men, ageSquared: men.age76.map((age) => age * age) };
}
