// What needs no Redis. The rest is in cluster.redis.ts, which `npm run test:cluster` runs.
import { once } from "node:events";
import { createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode } from "../../bindings/cluster/codec.ts";
import { createCluster } from "../../bindings/cluster/index.ts";
import { run } from "../cli/command.ts";
import { y } from "../parallel/calls.ts";
import { assertFails, assertRejects } from "../support/assert.ts";
import { freePort, PASSWORD } from "./processes.ts";

test("any value comes back from the codec as it went in", () => {
  const leaf = fc.oneof(
    fc.double(),
    fc.string(),
    fc.constantFrom(undefined, null, true, "blob"),
    fc.date(),
    fc.float64Array({ maxLength: 300, size: "max" }),
    fc.int32Array(),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, leaf, fc.array(tie("value")), fc.dictionary(fc.string(), tie("value"))),
  }));
  fc.assert(
    fc.property(value, (given) => {
      const blobs = new Map();
      expect(decode(encode(given, blobs), blobs)).toEqual(given);
    }),
    { seed: 1 },
  );
  assertFails(() => encode({ code: () => 1 }), "invalid-data");
});

test("a Redis that is absent, or that hangs up, gives an error with no password in it", async () => {
  const rude = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  await once(rude, "listening");
  const absent = `redis://:${PASSWORD}@127.0.0.1:${await freePort()}`;
  for (const redis of [absent, `redis://:${PASSWORD}@127.0.0.1:${rude.address().port}`]) {
    const error = await createCluster({ redis })
      .autoregression(y)
      .catch((thrown) => thrown);
    expect([error.code, inspect(error, { depth: 9 }).includes(PASSWORD)]).toEqual(["redis-unreachable", false]);
  }
  rude.close();
  for (const [url, status] of [
    [absent, 1],
    [`rds://:${PASSWORD}@127.0.0.1`, 2],
  ])
    expect(run(["worker", "--redis", url])).toMatchObject({ status, stderr: expect.not.stringContaining(PASSWORD) });
  await assertRejects(
    createCluster({ redis: absent }).monteCarlo({ trial: () => ({ a: 1 }) }),
    "invalid-option",
    /no code/,
  );
});

test("rediss:// sends the host's name to the server, unless it is an IP address", async () => {
  const names = [];
  const SNICallback = (name, done) => done(new Error(String(names.push(name))));
  const server = createTlsServer({ SNICallback }).listen(0, "localhost");
  await once(server, "listening");
  const { address, port } = server.address();
  for (const host of ["localhost", address.includes(":") ? `[${address}]` : address])
    await assertRejects(createCluster({ redis: `rediss://${host}:${port}` }).autoregression(y), "redis-unreachable");
  server.close();
  expect(names).toEqual(["localhost"]);
});
