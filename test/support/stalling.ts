import { join } from "node:path";
import { databaseFiles } from "./advisories.ts";
import { makeOnlineProject } from "./registry-server.ts";
import { scratch, writeFiles } from "./scratch.ts";

/** The variables under which Node.js runs `script` before the program. */
export const preloading = (script: string) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(join(scratch({ "preload.cjs": script }), "preload.cjs"))}`,
});

/** Sockets never connect and no timer watches them, so their promises never settle and the event loop runs dry. */
const LOSE_REQUESTS = `
const net = require("node:net");
net.connect = net.createConnection = () => new net.Socket();
const [timeout, interval] = [setTimeout, setInterval];
globalThis.setTimeout = (...args) => timeout(...args).unref();
globalThis.setInterval = (...args) => interval(...args).unref();
`;

/** A project that needs its registry, with the variables under which no request is ever answered. */
export async function stallingProject() {
  const spec = { root: { dependencies: { leaf: "1" } }, crates: [{ name: "leaf" }], policy: "" };
  const { project } = await makeOnlineProject(spec);
  writeFiles(join(project.directory, "db"), databaseFiles([]));
  writeFiles(project.directory, { "about.toml": 'accepted = ["MIT"]' });
  return { project, env: preloading(LOSE_REQUESTS) };
}
