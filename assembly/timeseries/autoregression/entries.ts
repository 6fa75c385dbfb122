export {
  autoregressionDraws,
  fitAutoregression,
  forecastAutoregression,
} from "./autoregression";
