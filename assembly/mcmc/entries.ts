export { summarizeChains } from "./summary";
