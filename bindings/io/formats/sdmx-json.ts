// SDMX-JSON, versions 1 and 2. A key such as "0:2:1" gives the position of each dimension's value in the structure.

import { DataError } from "../../core/errors.ts";
import { checkObservationCount, fieldText, type Observation, observationSheet } from "../grid/observations.ts";
import type { Sheet } from "../grid/sheet.ts";

interface Code {
  readonly id?: unknown;
  readonly value?: unknown;
  readonly name?: unknown;
}

interface Component {
  readonly id: string;
  readonly role?: unknown;
  readonly keyPosition?: number;
  readonly default?: unknown;
  readonly values?: readonly (Code | null)[];
}

type Levels = Partial<Record<"dataSet" | "dataset" | "series" | "observation", readonly Component[]>>;

interface Structure {
  readonly dimensions: Levels;
  readonly attributes?: Levels;
}

/** An observation is its value, followed by its attributes. */
type Observations = Readonly<Record<string, readonly unknown[]>>;

interface DataSet {
  readonly action?: string;
  readonly structure?: number;
  readonly attributes?: readonly unknown[];
  readonly series?: Readonly<Record<string, { attributes?: readonly unknown[]; observations?: Observations }>>;
  readonly observations?: Observations;
}

export interface SdmxMessage {
  readonly dataSets: readonly DataSet[];
  readonly structure?: Structure;
  readonly structures?: readonly Structure[];
}

const codeOf = (code: Code | null | undefined): string => fieldText(code?.id ?? code?.value ?? code?.name);

const plays =
  (pattern: RegExp) =>
  (component: Component): boolean =>
    pattern.test(component.id) || pattern.test(String(component.role));
const [isTime, isFrequency] = [plays(/^time(_period)?$/i), plays(/^freq(uency)?$/i)];
const [isUnit, isMultiplier] = [plays(/^unit(_measure)?$/i), plays(/^unit_mult$/i)];

/** An observation with the value of each of its dimensions and attributes. */
interface Entry {
  readonly value: unknown;
  readonly codeFor: (component: Component) => Code | null | undefined;
}

/** A value is given by its position in the component's list, or in version 2 as itself. */
function decode(
  components: readonly Component[] = [],
  given: readonly unknown[] = [],
): [Component, Code | null | undefined][] {
  return components.map((component, k) => {
    const value = given[k] ?? undefined;
    if (typeof value === "number" && component.values) return [component, component.values[value]];
    return [component, { id: value ?? component.default }];
  });
}

function decodeKey(dimensions: readonly Component[] | undefined, key: string): ReturnType<typeof decode> {
  const codes = decode(dimensions, key.split(":").map(Number));
  if (codes.some(([, code]) => codeOf(code) === "")) throw new RangeError(`The key ${key} is not in the structure.`);
  return codes;
}

function entriesOf(set: DataSet, { dimensions, attributes = {} }: Structure): Entry[] {
  const fixed = dimensions.dataSet ?? dimensions.dataset ?? [];
  const common = [
    ...decode(
      fixed,
      fixed.map(() => 0),
    ),
    ...decode(attributes.dataSet ?? attributes.dataset, set.attributes),
  ];
  // With every dimension at the level of the observation, a data set has no series.
  return Object.entries(set.series ?? { "": { observations: set.observations } }).flatMap(([seriesKey, series]) => {
    const shared = new Map([
      ...common,
      ...decodeKey(dimensions.series, seriesKey),
      ...decode(attributes.series, series.attributes),
    ]);
    return Object.entries(series.observations ?? {}).map(([key, [value, ...notes]]): Entry => {
      const own = [...decodeKey(dimensions.observation, key), ...decode(attributes.observation, notes)];
      return { value, codeFor: (component) => shared.get(component) ?? own.find(([one]) => one === component)?.[1] };
    });
  });
}

function observationsOf(sets: readonly DataSet[], structure: Structure, file: string): Observation[] {
  const entries = sets.flatMap((set) => entriesOf(set, structure));
  const dimensions = Object.values(structure.dimensions).flat();
  const components = [...dimensions, ...Object.values(structure.attributes ?? {}).flat()];
  const [time, frequency, unit, multiplier] = [isTime, isFrequency, isUnit, isMultiplier].map((test) =>
    components.find(test),
  );
  if (!time)
    throw new DataError("invalid-file", `${file} is SDMX-JSON with no dimension of time. Download it with one.`);
  const others = dimensions.filter((one) => one !== time).sort((a, b) => (a.keyPosition ?? 0) - (b.keyPosition ?? 0));
  const varying = others.filter((one) => entries.some(({ codeFor }) => codeFor(one) !== entries[0].codeFor(one)));
  const naming = varying.length > 0 ? varying : others;
  return entries.map(({ value, codeFor }) => {
    const code = (component: Component | undefined): string => codeOf(component && codeFor(component));
    return {
      name: naming.map(code).join(".") || "value",
      label: naming.map((one) => fieldText(codeFor(one)?.name) || code(one)).join(", "),
      period: code(time),
      frequency: code(frequency),
      unit: code(unit),
      multiplier: code(multiplier),
      value,
    };
  });
}

export function readSdmxJson(message: SdmxMessage, file: string): Sheet[] {
  const kept = message.dataSets.filter(({ action }) => action !== "Delete");
  const counts = kept
    .flatMap((set) => [set, ...Object.values(set.series ?? {})])
    .map(({ observations }) => Object.keys(observations ?? {}).length);
  checkObservationCount(
    file,
    counts.reduce((total, count) => total + count, 0),
  );
  const observations = (message.structures ?? [message.structure as Structure]).flatMap((structure, k) =>
    observationsOf(
      kept.filter((set) => (set.structure ?? 0) === k),
      structure,
      file,
    ),
  );
  return [observationSheet(file, { format: "json" }, observations, "sdmx")];
}
