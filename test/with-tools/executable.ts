import { execFileSync } from "node:child_process";
import { ROOT } from "../support/example.ts";
import { scratch } from "../support/scratch.ts";

/** Gives the folder that the release is written to. */
export function buildExecutable(...platforms: string[]) {
  const directory = scratch();
  execFileSync("npm", ["run", "executable", "--", ...platforms, "--output", directory], { cwd: ROOT, stdio: "pipe" });
  return directory;
}
