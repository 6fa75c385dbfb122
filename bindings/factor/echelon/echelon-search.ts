// The search for the highest peak of one structure's likelihood.
import { EchelonStart } from "../../../assembly/factor/echelon/kinds.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";

type Problem = Parameters<Kernels["fitEchelonModel"]>[0];
export type EchelonRecord = NonNullable<ReturnType<Kernels["fitEchelonModel"]>>;

/** The starts from which EM always runs to its end. */
export const STARTS = {
  components: [EchelonStart.Components],
  subspace: [EchelonStart.Subspace],
  both: [EchelonStart.Components, EchelonStart.Subspace],
  search: [EchelonStart.Components, EchelonStart.Subspace],
};

/** A search also runs EM briefly from random mixtures of principal components, and finishes the highest of those. */
const MIXTURES = { tried: 8, iterations: 20, finished: 2 } as const;

/** Returns the highest end of EM, if any start has a likelihood. `onIteration` is told each iteration's log-likelihood. */
export function climbHighest(
  problem: Omit<Problem, "start" | "mixture">,
  choice: keyof typeof STARTS,
  onIteration: (logLikelihood: number) => void,
): EchelonRecord | undefined {
  const climb = (start: EchelonStart, mixture = 0, settings = problem.settings): EchelonRecord | null =>
    engine.run((kernels) => kernels.fitEchelonModel({ ...problem, settings, start, mixture }), {
      progress: (_, logLikelihood) => onIteration(logLikelihood),
    });
  const brief = { ...problem.settings, maxIterations: Math.min(problem.settings.maxIterations, MIXTURES.iterations) };
  const promising = Array.from({ length: choice === "search" ? MIXTURES.tried : 0 }, (_, mixture) => mixture)
    .flatMap((mixture) => {
      const record = climb(EchelonStart.Mixture, mixture, brief);
      return record ? [{ mixture, height: record.logLikelihood }] : [];
    })
    .sort((a, b) => b.height - a.height)
    .slice(0, MIXTURES.finished);
  return [
    ...STARTS[choice].flatMap((start) => climb(start) ?? []),
    ...promising.flatMap(({ mixture }) => climb(EchelonStart.Mixture, mixture) ?? []),
  ].sort((a, b) => b.logLikelihood - a.logLikelihood)[0];
}
