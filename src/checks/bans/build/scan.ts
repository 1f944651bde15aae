import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import type { CrateStore } from "../../../project/registry/crate-store.ts";
import type { Candidate } from "./build-scripts.ts";
import { applyBypass } from "./bypass.ts";
import type { BuildConfig } from "./config.ts";
import { inspect, survey } from "./survey.ts";
import { reportSuspect } from "./suspects.ts";

const BUILTIN_EXTENSIONS =
  "bat cmd go java js _js es es6 pl perl pm 6pl 6pm p6 p6l p6m pl6 pm6 t ps1 psd1 psm1 py rb sh bash zsh";

export function needsScan({ executables, interpreted, scriptExtensions, enableBuiltinGlobs }: BuildConfig): boolean {
  return executables !== "allow" || interpreted !== "allow" || scriptExtensions.length > 0 || enableBuiltinGlobs;
}

export async function scanCrates(
  store: CrateStore,
  candidates: readonly Candidate[],
  config: BuildConfig,
): Promise<Diagnostic[]> {
  const extensions = new Set([
    ...config.scriptExtensions.map(({ value }) => value),
    ...(config.enableBuiltinGlobs ? BUILTIN_EXTENSIONS.split(" ") : []),
  ]);
  // A bypass must be held against every file name; for all other crates the few suspects are enough.
  const bypassed = candidates.filter(({ bypass }) => bypass && bypass.allow.length + bypass.allowGlobs.length > 0);
  const plain = candidates.filter((candidate) => !bypassed.includes(candidate)).map(({ crate }) => crate);
  const surveys = await store.derive(plain, survey(extensions));
  const found = plain.map(
    (crate, index) => surveys[index]?.flatMap((each) => reportSuspect(crate, each, config)) ?? [],
  );
  const opened = await store.files(bypassed.map(({ crate }) => crate));
  for (const [index, { crate, bypass }] of bypassed.entries()) {
    const files = opened[index];
    if (!files || !bypass) continue;
    const { diagnostics, remaining } = await applyBypass(crate, files, bypass);
    const suspects = remaining.flatMap((file) => inspect(files, file, extensions) ?? []);
    found.push(
      diagnostics,
      suspects.flatMap((suspect) => reportSuspect(crate, suspect, config)),
    );
  }
  return found.flat();
}
