export enum Shrinkage {
  Horseshoe,
  SparsifiedHorseshoe,
  StochasticSearch,
  ConjugateSlab,
}
