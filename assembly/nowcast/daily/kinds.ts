/** Among the daily model's linear forms, the first is the growth of the month before the sample. */
export const INITIAL_MONTH_FORM = 0;
/** The forms of the stretches of days follow, stretch by stretch. */
export const FIRST_STRETCH_FORM = 1;

/** The forms that each stretch has. */
export enum StretchForm {
  /** The growth over the stretch. */
  Growth,
  /** The growth of the month before the stretch's own. */
  LastMonth,
  /** The stretch's share of the jumps, which is zero away from extreme months. */
  Jump,
  Count,
}
