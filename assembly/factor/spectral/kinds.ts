export enum Robustness {
  None,
  Wrapping,
  MaGenton,
}
