import { Failure } from "../base/failure.ts";
import { didYouMean } from "../policy/diagnostics/nearest.ts";
import type { Package } from "../project/cargo/package.ts";
import { fitsComparator, tryParseRequirement } from "../project/cargo/requirement.ts";
import { compareVersions, parseVersion } from "../project/cargo/version.ts";
import type { Crate } from "../project/graph/crate.ts";
import type { Project } from "../project/graph/project.ts";
import type { Explanation } from "../report/why/explanation.ts";
import { explain } from "../report/why/explanation.ts";
import { type JobContext, policyOf, projectOf } from "./check/context.ts";

/** Tells what brings in each crate that `spec`, a name or `name@version`, stands for. */
export async function why(context: JobContext, spec: string): Promise<Explanation[]> {
  return findCrates(await projectOf(context, await policyOf(context)), spec).map(explain);
}

function findCrates({ graph, lockfile }: Project, spec: string): readonly Crate[] {
  const [name = "", version] = spec.split(/@v?(.*)/s);
  const comparators = version === undefined ? [] : tryParseRequirement(`=${version}`);
  if (!comparators) throw new Failure(`'${version}' is not a version`, { remedy: `write ${name}@1 or ${name}@1.2.3` });
  const matches = (candidate: Pick<Package, "name" | "version">): boolean =>
    candidate.name === name && comparators.every((each) => fitsComparator(parseVersion(candidate.version), each));
  const named = graph.named(name);
  const found = named.filter(matches).sort((a, b) => compareVersions(a.version, b.version));
  if (found.length > 0) return found;
  if (lockfile?.packages.some(matches)) {
    throw new Failure(`${spec} is in Cargo.lock, but the chosen features, targets and members do not need it`, {
      remedy: "try --all-features or --workspace, and see [graph] in deny.toml",
    });
  }
  const versions = named.map((crate) => crate.version).join(", ");
  const remedy = versions
    ? `it has ${name} ${versions}`
    : didYouMean(
        name,
        graph.crates.map((crate) => crate.name),
      );
  throw new Failure(`the workspace does not depend on ${spec}`, { remedy });
}
