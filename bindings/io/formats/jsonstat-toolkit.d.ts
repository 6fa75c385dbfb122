// The part of the toolkit that is used. It comes with no types.
declare module "jsonstat-toolkit" {
  interface Category {
    readonly label?: unknown;
    readonly unit: { readonly label?: unknown } | null;
  }

  export interface Dimension {
    /** The codes of the categories, in order. */
    readonly id: readonly string[];
    readonly role: string | null;
    Category(): readonly Category[];
  }

  interface Dataset {
    readonly id: readonly string[];
    readonly label: unknown;
    /** Every cell, with the last dimension changing fastest. */
    readonly value: readonly unknown[];
    Dimension(): readonly Dimension[];
  }

  export default function JSONstat(dataset: object): Dataset;
}
