// The regression that the peers' figures are for: US investment growth on GDP growth and the lagged real interest rate.
import { getSeries, ols } from "../../../bindings/index.ts";
import { range } from "../../support/matrix.ts";
import { localPanel } from "../../support/shared.ts";

const macro = await localPanel("../../data/us-macrodata.csv");
const column = (name) => Array.from(getSeries(macro, name).values);
const growth = (name) => range(202).map((t) => 400 * (Math.log(column(name)[t + 1]) - Math.log(column(name)[t])));

export const data = { investment: growth("realinv"), gdp: growth("realgdp"), rate: column("realint").slice(0, -1) };
export const fit = (options = {}, table = data) => ols(table, { outcome: "investment", ...options });
