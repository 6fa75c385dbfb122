// A Redis on loopback and worker processes, which the tests own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { COMMAND } from "../cli/command.ts";

export const PASSWORD = "s3cret-pass";
const children = new Set();

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Resolves once the process has printed `ready`. */
export function start(command, args, ready?) {
  const child = spawn(command, args);
  children.add(child);
  child.on("close", () => children.delete(child));
  child.printed = "";
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        child.printed += text;
        if (child.printed.includes(ready)) resolve(child);
      });
    }
    if (!ready) resolve(child);
    child.on("error", reject).on("close", () => reject(new Error(child.printed)));
  });
}

export async function stop(child, signal = "SIGKILL") {
  if (!children.has(child)) return [child.exitCode];
  child.kill(signal);
  return once(child, "close");
}

export const stopAll = () => Promise.all([...children].map((child) => stop(child)));

export function startRedis(port, folder) {
  const settings = {
    port,
    bind: "127.0.0.1",
    dir: folder,
    requirepass: PASSWORD,
    appendonly: "yes",
    appendfsync: "always",
    save: "",
  };
  return start(
    "redis-server",
    Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]),
    "Ready to accept",
  );
}

export const startCommand = (args, ready?) => start(process.execPath, [COMMAND, ...args], ready);
