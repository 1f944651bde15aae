// Writes V8's compiled form of chunks for the Node.js that runs this, and prints where. Arguments: DIRECTORY CHUNK...
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { builtCodeFolder, wrapModule } from "../src/base/cache/compiled-code.ts";

const [directory, ...chunks] = process.argv.slice(2);
const folder = join(directory, builtCodeFolder(process));
mkdirSync(folder, { recursive: true });
// Each flag is set back before a result is taken, as that must fit a plain Node.js.
setFlagsFromString("--hash-seed=0");
for (const name of chunks) {
  // V8 would compile a function only when it is called.
  setFlagsFromString("--no-lazy");
  const script = new Script(wrapModule(readFileSync(join(directory, name), "utf8")), { filename: name });
  setFlagsFromString("--lazy");
  writeFileSync(join(folder, `${name}.bin`), script.createCachedData());
}
console.log(folder);
