import { createHash } from "node:crypto";
import type { CrateFiles } from "../../project/registry/crate-store.ts";
import { contentOf, WRITTEN_BY_CARGO } from "../audits/review/changes.ts";
import { isBinary } from "../audits/review/lines.ts";
import { nativeKindOf } from "../files/suspects.ts";
import { FileFinder } from "../rust/file-finder.ts";
import { targetsOf } from "../rust/targets.ts";
import type { CodeReading, CrateCode, Executable, FileSummary } from "./code-facts.ts";
import { readCode } from "./read-code.ts";

export function surveyCrate(files: CrateFiles): CrateCode {
  return { ...readBuildTime(files), ...surveyFiles(files) };
}

export function readBuildTime(files: CrateFiles): Pick<CrateCode, "buildScripts" | "isProcMacro" | "buildTime"> {
  const finder = new FileFinder(files);
  const { buildScripts, library, isProcMacro } = targetsOf(finder);
  return {
    buildScripts: buildScripts.map(({ root }) => root),
    isProcMacro,
    buildTime: readCode(finder, isProcMacro && library ? [...buildScripts, library] : buildScripts),
  };
}

export function readLibrary(files: CrateFiles): CodeReading {
  const finder = new FileFinder(files);
  const { library } = targetsOf(finder);
  return readCode(finder, library ? [library] : []);
}

function surveyFiles(files: CrateFiles): Pick<CrateCode, "executables" | "files"> {
  const executables: Executable[] = [];
  const summaries: FileSummary[] = [];
  for (const file of files.list()) {
    const { path } = file;
    const content = contentOf(files, file);
    const format = nativeKindOf(content);
    if (format) executables.push({ path, format, size: content.length });
    if (WRITTEN_BY_CARGO.includes(path)) continue;
    const digest = createHash("sha256").update(content).digest().toString("base64url", 0, 18);
    summaries.push({ path, digest, lines: isBinary(content) ? 0 : countLines(content) });
  }
  return { executables, files: summaries };
}

function countLines(content: Buffer): number {
  let lines = 0;
  for (let start = 0; start < content.length; lines++) start = content.indexOf(0x0a, start) + 1 || content.length;
  return lines;
}
