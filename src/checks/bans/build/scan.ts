import type { KeyPlace } from "../../../base/place.ts";
import { formatValue } from "../../../base/toml/format.ts";
import { type Suspect, suspectsAmong, suspectsReader } from "../../../evidence/files/suspects.ts";
import { type Diagnostic, type RuleFinding, severityOf } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutUse } from "../../../policy/diagnostics/identity.ts";
import { labelAt, nameAndVersion } from "../../../policy/diagnostics/labels.ts";
import type { Crate } from "../../../project/graph/crate.ts";
import type { CrateStore } from "../../../project/registry/crate-store.ts";
import { bansCodes } from "../codes.ts";
import type { ScriptCandidate } from "./build-scripts.ts";
import { applyBypass } from "./bypass.ts";
import { checksumFacts, pathNote } from "./checksum.ts";
import type { BuildConfig } from "./config.ts";

const BUILTIN_EXTENSIONS =
  "bat cmd go java js _js es es6 pl perl pm 6pl 6pm p6 p6l p6m pl6 pm6 t ps1 psd1 psm1 py rb sh bash zsh";

export function needsScan({ executables, interpreted, scriptExtensions, enableBuiltinGlobs }: BuildConfig): boolean {
  return executables !== "allow" || interpreted !== "allow" || scriptExtensions.length > 0 || enableBuiltinGlobs;
}

export async function scanCrates(
  store: CrateStore,
  candidates: readonly ScriptCandidate[],
  config: BuildConfig,
): Promise<Diagnostic[]> {
  const extensions = new Set([
    ...config.scriptExtensions.map(({ value }) => value),
    ...(config.enableBuiltinGlobs ? BUILTIN_EXTENSIONS.split(" ") : []),
  ]);
  const search = { extensions, includeArchives: config.includeArchives };
  // A bypass must be held against every file name; for all other crates the few suspects are enough.
  const bypassed = candidates.filter(({ bypass }) => bypass && bypass.allow.length + bypass.allowGlobs.length > 0);
  const plain = candidates.filter((candidate) => !bypassed.includes(candidate)).map(({ crate }) => crate);
  const kept = await store.read(plain, suspectsReader(search));
  const found = plain.map((crate, index) => kept[index]?.map((each) => reportSuspect(crate, each, config)) ?? []);
  const opened = await store.files(bypassed.map(({ crate }) => crate));
  for (const [index, { crate, bypass }] of bypassed.entries()) {
    const files = opened[index];
    if (!files || !bypass) continue;
    const { diagnostics, remaining } = await applyBypass(crate, files, bypass);
    const suspects = suspectsAmong(remaining, files, search);
    found.push(
      diagnostics,
      suspects.map((suspect) => reportSuspect(crate, suspect, config)),
    );
  }
  return found.flat();
}

function reportSuspect(crate: Crate, { path, kind, detail, checksum }: Suspect, config: BuildConfig): Diagnostic {
  const finding = (predicate: string, note: string | undefined, setting?: KeyPlace): RuleFinding => ({
    message: `${path} of ${nameAndVersion(crate)} ${predicate}`,
    identity: aboutUse(crate, { details: [path], facts: checksumFacts(checksum) }),
    couldNotCheck: "error" in checksum,
    subjects: [{ crate }],
    labels: labelAt(setting, "checked because of this"),
    notes: note === undefined ? [pathNote(path)] : [pathNote(path), note],
    remedy: `if it is expected, add ${formatValue({ crate: crate.name, allow: [{ path }] })} to bans.build.bypass`,
  });
  const { places } = config;
  switch (kind) {
    case "extension": {
      const setting = config.scriptExtensions.find(({ value }) => value === detail)?.place ?? places.enableBuiltinGlobs;
      return bansCodes.raise("denied-by-extension", finding("has a refused extension", undefined, setting));
    }
    case "binary": {
      const found = finding("is a native binary", `executable-kind = '${detail}'`, places.executables);
      return bansCodes.raise("detected-executable", found, severityOf(config.executables));
    }
    case "script": {
      const found = finding("is an executable script", `interpreter = '${detail}'`, places.interpreted);
      return bansCodes.raise("detected-executable-script", found, severityOf(config.interpreted));
    }
    case "unreadable":
      return bansCodes.raise("unable-to-check-path", finding("cannot be read", `error = '${detail}'`));
    case "outside":
      return bansCodes.raise("non-root-path", finding("is a broken link out of the crate", `target = '${detail}'`));
    case "misnamed":
      return bansCodes.raise("non-utf8-path", finding("was not checked, as its name is not UTF-8", undefined));
  }
}
