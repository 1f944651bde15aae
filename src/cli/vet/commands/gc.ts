import { Cache } from "../../../base/cache/cache.ts";
import { removeQuietly } from "../../../base/files/atomic-write.ts";
import { removeUnpacked } from "../../../evidence/audits/review/unpacked.ts";
import { safeLine } from "../../../report/terminal/safe-text.ts";
import { counted } from "../../../report/wording.ts";
import type { Console } from "../console.ts";

const DAY_MS = 24 * 60 * 60 * 1000;

export function collectGarbage(
  console: Console,
  options: { readonly clean?: boolean; readonly maxPackageAgeDays: number },
): void {
  const { environment } = console;
  const cache = new Cache(environment);
  const directory = cache.pathOf("vet");
  if (options.clean && directory !== undefined) {
    removeQuietly(directory);
    console.print(`Removed ${safeLine(directory)}.`);
    return;
  }
  const count = removeUnpacked(cache, environment.now.getTime() - options.maxPackageAgeDays * DAY_MS);
  console.print(`Removed ${counted(count, "unpacked crate")}.`);
}
