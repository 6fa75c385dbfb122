export { dailyChains } from "./daily-nowcast";
