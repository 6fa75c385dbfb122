import { defineConfig } from "vitest/config";

// `npm run record` runs the API's test in this project, in which it first adds the new lines to record.txt.
export default defineConfig({
  test: { name: "record", include: ["test/api/record.test.ts"], provide: { addsToRecord: true } },
});
