// Prints the outputs with which the action's later steps keep the build between jobs.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { sourceHash } from "./source-hash.js";

const path = fileURLToPath(new URL("../dist", import.meta.url));
console.log(`path=${path}\nkey=deny-build-${sourceHash()}\nexists=${existsSync(join(path, "launch.cjs"))}`);
