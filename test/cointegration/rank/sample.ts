// The sample that the tests of the rank share.
import { generator } from "../../support/random.ts";
import { cointegrated } from "../../support/slow-vecm.ts";

/** Three series with one cointegrating relation. With two lags, 80 of their 82 periods are in the regression. */
export const y = cointegrated(generator(1), 3, 1, 82);

/** Returns one statistic of a result's tests, for the ranks from 0. */
export const statisticsOf = ({ tests }, key = "trace") => tests.map((row) => row[key].statistic);
