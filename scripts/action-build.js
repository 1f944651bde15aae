// Prints the outputs with which the action's later steps keep the build between jobs.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { sourceHash } from "./source-hash.js";

const path = fileURLToPath(new URL("../dist", import.meta.url));
const hash = sourceHash();
const launcher = join(path, "launch.cjs");
// A checkout that a runner keeps may hold the build of another commit.
const exists = existsSync(launcher) && readFileSync(launcher, "utf8").includes(hash);
console.log(`path=${path}\nkey=deny-build-${hash}\nexists=${exists}`);
