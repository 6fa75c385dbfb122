export { simulateStates } from "./simulate-states";
