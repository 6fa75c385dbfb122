export { drawnResponses } from "./panel-responses";
