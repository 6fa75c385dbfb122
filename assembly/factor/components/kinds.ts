// The bindings import these too.

/** The criteria of Bai and Ng (2002), as rows of `baiNgCriteria`. The IC and the PC of one number have the same penalty. */
export enum BaiNgCriterion {
  IC1,
  IC2,
  IC3,
  PC1,
  PC2,
  PC3,
}

export enum Rotation {
  Varimax,
  Quartimin,
}
