import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { CRATES_IO } from "../../project/cargo/source.ts";
import type { CrateStore } from "../../project/registry/crate-store.ts";
import { counted } from "../../report/wording.ts";
import { isFromCratesIo } from "./findings.ts";
import type { ListedPackage } from "./inventory.ts";

const NAMES_SHOWN = 5;

/** A missing entry or a failed lookup ends the run if yanks are denied, and is otherwise a warning. */
export async function yankedAmong(
  environment: Environment,
  store: CrateStore,
  packages: readonly ListedPackage[],
  areDenied: boolean,
): Promise<ListedPackage[]> {
  const published = packages.filter(isFromCratesIo);
  try {
    const releases = await store.releases(
      published.map(({ name, version, checksum }) => ({ name, version, checksum, source: CRATES_IO })),
    );
    const unknown = published.filter((_, index) => !releases[index]).map(({ name, version }) => `${name} ${version}`);
    if (unknown.length > 0) {
      const names = [...unknown.slice(0, NAMES_SHOWN), ...(unknown.length > NAMES_SHOWN ? ["..."] : [])].join(", ");
      const message = `no index entry, so no check for a yank, for ${counted(unknown.length, "crate")}: ${names}`;
      const remedy = "yanks are denied, so run with access to the index, or pass --no-yanked";
      if (areDenied) throw new Failure(message, { remedy });
      environment.log("warn", message);
    }
    return published.filter((_, index) => releases[index]?.yanked);
  } catch (error) {
    if (areDenied || !(error instanceof Failure)) throw error;
    environment.log("warn", `no crate was checked for a yank: ${error.message}`);
    return [];
  }
}
