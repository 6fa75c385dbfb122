export { fitAutoregression } from "./autoregression";
export { autoregressionDraws } from "./draws";
export { forecastAutoregression } from "./forecast";
export { chooseAutoregressionOrder } from "./model";
