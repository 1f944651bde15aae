import { join } from "node:path";
import { ancestors } from "../../base/files/ancestors.ts";
import { probeTextFile } from "../../base/files/text-file.ts";
import type { TextFile } from "../../base/place.ts";

/** The nearest file of that name from a directory upwards, in any of its four spellings. */
export function discover(directory: string, name: string): TextFile | undefined {
  for (const parent of ancestors(directory)) {
    for (const spelling of [name, `.${name}`, `.cargo/${name}`, `.config/${name}`]) {
      const file = probeTextFile(join(parent, spelling));
      if (file) return file;
    }
  }
  return undefined;
}
