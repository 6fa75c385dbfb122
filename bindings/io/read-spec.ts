import { checkOptions } from "../core/options.ts";
import { jsonSheet } from "./json.ts";
import { type FileInput, type SourceOptions, sourceRules } from "./options.ts";
import { fileNameOf, readSource } from "./source.ts";
import { type Spec, specOfSheet } from "./spec.ts";

/**
 * Reads a spec in the New York Fed's layout. It needs the columns SeriesID and Transformation, and may have
 * Model, SeriesName, Frequency, Units, Category and any number like Block1-Global.
 * @example await readSpec("SeriesID,Frequency,Transformation\nGDPC1,q,pca\nPAYEMS,m,pch");
 */
export async function readSpec(input: FileInput, options: SourceOptions = {}): Promise<Spec> {
  checkOptions("readSpec", options, sourceRules);
  const source = await readSource(input, options);
  return specOfSheet("sheet" in source ? source.sheet : jsonSheet(source.json, fileNameOf(options)));
}
