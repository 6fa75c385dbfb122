/** The parts of a structural model, with the diffuse ones first. */
export enum Component {
  Level,
  Slope,
  Seasonal,
  Cycle,
  Autoregression,
  Irregular,
  Count,
}
