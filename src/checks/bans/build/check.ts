import { formatSpec, specMatcher } from "../../../policy/config/package-spec.ts";
import { readConfig } from "../../../policy/config/read.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import type { PackageFacts } from "../../../project/cargo/package.ts";
import type { Crate } from "../../../project/graph/crate.ts";
import type { Project } from "../../../project/graph/project.ts";
import { withDependencies } from "../../../project/graph/queries.ts";
import { bansCodes } from "../codes.ts";
import type { BansConfig } from "../config.ts";
import { staleEntry } from "../entries.ts";
import { judgeBuildScripts, type ScriptCandidate, staleAllowances } from "./build-scripts.ts";
import { type BuildConfig, type Bypass, buildSection } from "./config.ts";
import { needsScan, scanCrates } from "./scan.ts";

export async function checkBuildTime({ graph, store }: Project, bans: BansConfig): Promise<Diagnostic[]> {
  const config = bans.build ?? withoutScan(bans.allowBuildScripts);
  const isScanning = needsScan(config);
  if (!isScanning && !config.allowBuildScripts) return unmatchedBypasses(config.bypass, []);
  const allFacts = await store.facts(graph.crates);
  const facts = new Map(graph.crates.map((crate, index) => [crate, allFacts[index]]));
  const scriptOf = (crate: Crate): string | undefined => facts.get(crate)?.buildScript;
  const allowancesOf = specMatcher(config.allowBuildScripts ?? []);
  const bypassesOf = specMatcher(config.bypass);
  const atBuildTime = cratesAtBuildTime(facts, config);
  const candidates = graph.crates
    .filter((crate) => atBuildTime.has(crate) && (config.includeWorkspace || !crate.isMember))
    .map((crate): ScriptCandidate => {
      const script = scriptOf(crate);
      const isRefused = script !== undefined && !!config.allowBuildScripts && allowancesOf(crate).length === 0;
      return { crate, script, isRefused, bypass: bypassesOf(crate)[0] };
    })
    .filter(({ isRefused }) => isScanning || isRefused);
  const { diagnostics, undecided } = await judgeBuildScripts(store, candidates);
  return [
    ...diagnostics,
    ...(await scanCrates(store, undecided, config)),
    ...unmatchedBypasses(config.bypass, candidates),
    ...staleAllowances(graph, config.allowBuildScripts ?? [], scriptOf),
  ];
}

function withoutScan(allowBuildScripts: BuildConfig["allowBuildScripts"]): BuildConfig {
  return { ...readConfig(buildSection).value, executables: "allow", allowBuildScripts };
}

function cratesAtBuildTime(facts: ReadonlyMap<Crate, PackageFacts | undefined>, config: BuildConfig): Set<Crate> {
  const crates = new Set<Crate>();
  for (const [crate, known] of facts) if (known?.isProcMacro || known?.buildScript !== undefined) crates.add(crate);
  return config.includeDependencies ? withDependencies(crates) : crates;
}

function unmatchedBypasses(bypasses: readonly Bypass[], candidates: readonly ScriptCandidate[]): Diagnostic[] {
  const used = new Set(candidates.map(({ bypass }) => bypass));
  return bypasses
    .filter((bypass) => !used.has(bypass))
    .map((bypass) =>
      bansCodes.raise("unmatched-bypass", {
        message: `the bypass for '${formatSpec(bypass.spec)}' applies to no crate that is checked`,
        ...staleEntry(bypass, "bypasses nothing"),
      }),
    );
}
