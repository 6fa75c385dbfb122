/** How a bridge equation brings an indicator to the target's frequency. */
export enum Bridging {
  /** It takes the mean over the target's period. */
  Mean,
  /** It adds up one-period changes to the change in that mean. */
  ChangeInMean,
}
