// An estimated model of the form in structure.ts, with the means and the scales by which its data were standardized.
import { asVector } from "../../core/boundary";
import { Scaling } from "../../statistics/scaling";
import { asParameters, Parameters, ParametersRecord } from "./parameters";
import { Structure, StructureRecord } from "./structure";

export class FittedRecord {
  structure!: StructureRecord;
  parameters!: ParametersRecord;
  means!: Float64Array;
  scales!: Float64Array;
}

/** All that is needed to apply a fit to data in their own units. */
@final
export class FittedModel {
  readonly structure: Structure;
  readonly parameters: Parameters;
  readonly scaling: Scaling;

  constructor(record: FittedRecord) {
    this.structure = new Structure(record.structure);
    this.parameters = asParameters(record.parameters);
    this.scaling = new Scaling(asVector(record.means), asVector(record.scales));
  }
}
