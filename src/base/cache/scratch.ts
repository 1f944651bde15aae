import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Failure, systemReasonOf } from "../failure.ts";
import { removalOf } from "../files/temporary-file.ts";

/** Temporary directories stand in for a cache that is switched off or cannot be written. */
export class Scratch {
  private readonly removals: (() => void)[] = [];

  async directory(): Promise<string> {
    const parent = tmpdir();
    try {
      const directory = mkdtempSync(join(parent, "deny-"));
      this.removals.push(removalOf(directory));
      return directory;
    } catch (error) {
      throw new Failure(`cannot write to the cache, nor to ${parent}: ${systemReasonOf(error)}`, {
        remedy: "set DENY_CACHE_DIR to a writable directory",
        cause: error,
      });
    }
  }

  remove(): void {
    for (const remove of this.removals.splice(0)) remove();
  }
}
