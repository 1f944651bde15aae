import { createHash } from "node:crypto";
import { isTable } from "../../base/toml/parse.ts";
import type { CrateFiles, Derivation } from "../../project/registry/crate-store.ts";
import { isBinary } from "../audits/review/lines.ts";
import { FileFinder } from "../rust/walk.ts";
import type { CodeReading, CrateCode, Executable, FileSummary } from "./code-facts.ts";
import { nativeKindOf } from "./executable.ts";
import { readCode } from "./read-code.ts";
import { type CodeTargets, targetsOf } from "./targets.ts";

const GENERATED = ["Cargo.lock", ".cargo_vcs_info.json", ".cargo-ok", ".cargo-checksum.json"];

export const CRATE_CODE: Derivation<CrateCode> = {
  key: "crate-code",
  compute(files: CrateFiles): CrateCode {
    const finder = new FileFinder(files);
    const targets = targetsOf(finder);
    return {
      buildScripts: targets.buildScripts.map(({ root }) => root),
      isProcMacro: targets.isProcMacro,
      buildTime: readBuildTimeCode(finder, targets),
      ...surveyFiles(files),
    };
  },
  isValid: (stored): stored is CrateCode => isTable(stored) && isReading(stored.buildTime),
};

/** A library runs at build time too, where a build script or a procedural macro depends on it. */
export const LIBRARY_CODE: Derivation<CodeReading> = {
  key: "library-code",
  compute(files: CrateFiles): CodeReading {
    const finder = new FileFinder(files);
    const { library } = targetsOf(finder);
    return readCode(finder, library ? [library] : []);
  },
  isValid: isReading,
};

export function runsAtBuildTime({ buildScripts, isProcMacro }: CrateCode): boolean {
  return isProcMacro || buildScripts.length > 0;
}

export function readBuildTimeCode(
  finder: FileFinder,
  { buildScripts, library, isProcMacro }: CodeTargets,
): CodeReading {
  return readCode(finder, isProcMacro && library ? [...buildScripts, library] : buildScripts);
}

function isReading(stored: unknown): stored is CodeReading {
  return isTable(stored) && [stored.files, stored.signals, stored.unread].every(Array.isArray);
}

function surveyFiles(files: CrateFiles): Pick<CrateCode, "executables" | "files"> {
  const executables: Executable[] = [];
  const summaries: FileSummary[] = [];
  for (const { path, linkTarget } of files.list()) {
    const content = files.read(path) ?? Buffer.from(linkTarget ?? "");
    const format = nativeKindOf(content);
    if (format) executables.push({ path, format, size: content.length });
    if (GENERATED.includes(path)) continue;
    const digest = createHash("sha256").update(content).digest().toString("base64url", 0, 15);
    summaries.push({ path, digest, lines: isBinary(content) ? 0 : countLines(content) });
  }
  return { executables, files: summaries };
}

function countLines(content: Buffer): number {
  let lines = 0;
  for (let start = 0; start < content.length; lines++) start = content.indexOf(0x0a, start) + 1 || content.length;
  return lines;
}
