export enum UnitRootMethod {
  DickeyFuller,
  DickeyFullerGls,
  PhillipsPerron,
  VarianceRatio,
}
