import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { scratch } from "./scratch.ts";

export { removeScratch as teardown } from "./scratch.ts";

export function setup() {
  execFileSync(process.execPath, ["scripts/build.js"], { stdio: "inherit" });
  process.env.RAISED_CODES = join(scratch({ codes: "" }), "codes");
}
