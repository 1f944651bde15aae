import { readFileSync } from "node:fs";
import { join } from "node:path";
import { builtCodeFolder } from "../base/cache/compiled-code.ts";
import { runBundle } from "./run-bundle.ts";

runBundle((name) => {
  const path = join(__dirname, name);
  const readBuilt = (): Buffer => readFileSync(join(__dirname, builtCodeFolder(process), `${name}.bin`));
  return { name: path, text: readFileSync(path, "utf8"), installedAt: path, readBuilt };
});
