import type { Descriptor } from "../descriptor/descriptor.ts";
import { FEW_DRAWS } from "../descriptor/example.ts";
import { SYSTEM_RESPONSE_OPTIONS } from "../timeseries/response-help.ts";
import type { ImpulseResponseOptions } from "../timeseries/responses.ts";
import { vectorAutoregression } from "../timeseries/var/vector-autoregression.ts";
import { impulseResponse, impulseResponseJob } from "./impulse-response.ts";
import { impulseResponseView } from "./views.ts";

export const impulseResponseDescriptor: Descriptor<typeof impulseResponse, ImpulseResponseOptions> = {
  name: "impulseResponse",
  family: "Time series",
  summary: "the responses of a fitted model's series to its shocks, with bands",
  input: "other",
  run: impulseResponse,
  job: impulseResponseJob,
  // Each kind of model has its own options. These are the ones for a VAR, which the example fits.
  options: SYSTEM_RESPONSE_OPTIONS,
  views: { "impulse-response": impulseResponseView },
  example: ({ pair }) => [vectorAutoregression(pair, { lags: 1 }), { horizon: 2, ...FEW_DRAWS }],
};
