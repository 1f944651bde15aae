import { Failure } from "../../base/failure.ts";
import { displayUrl } from "../../base/net/address.ts";
import type { CargoConfig } from "../cargo/config.ts";
import type { Lockfile } from "../cargo/lockfile.ts";
import { type GitSource, isSameSourceId } from "../cargo/source.ts";
import { originOf } from "../registry/replacement.ts";

/**
 * Cargo keeps one checkout for each repository and reference. If the lockfile names two commits of one, it builds all
 * their packages from whichever it loaded last, also under `--locked`. A vendor directory leaves no such doubt.
 */
export function checkOneCommitEach({ file, packages }: Lockfile, config: CargoConfig): void {
  const firsts: { name: string; source: GitSource }[] = [];
  for (const { name, version, source, place } of packages) {
    if (source?.kind !== "git") continue;
    const first = firsts.find((other) => isSameSourceId(other.source, source));
    if (!first) firsts.push({ name, source });
    else if (first.source.commit !== source.commit && originOf(source, config).kind === "git") {
      throw new Failure(`${file.path} takes ${first.name} and ${name} from two commits of ${displayUrl(source.url)}`, {
        place,
        notes: ["Cargo builds both from one of the two, so the lockfile does not tell which code to check"],
        remedy: `run \`cargo update ${name}@${version}\`, which moves them to one commit, and commit Cargo.lock`,
      });
    }
  }
}
