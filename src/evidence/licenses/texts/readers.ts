import { resolve } from "node:path";
import type { Package, PackageFacts } from "../../../project/cargo/package.ts";
import type { CrateFiles, CrateReader, CrateStore } from "../../../project/registry/crate-store.ts";
import { listOwnFiles } from "../../files/own-files.ts";
import { lazy } from "../../lazy.ts";
import { findLicenseFiles } from "../finder.ts";
import type { Candidate, CrateTexts, ScanOptions } from "./results.ts";

type Scanner = typeof import("./scan.ts");

/** The scanner holds the text of every license, so it is loaded only if the cache has no result. */
export function loadScanner(): Promise<Scanner> {
  return lazy.textScan();
}

/** Every crate gets this first scan, for files that are a license as a whole. */
export function textsReader(
  store: CrateStore,
  options: ScanOptions,
): CrateReader<CrateTexts, [Scanner, PackageFacts[]]> {
  return {
    key: `license-texts ${options.threshold} ${options.maxDepth}`,
    prepare: (owner) => Promise.all([loadScanner(), store.facts([owner])]),
    read(files, owner, [{ scanTexts }, [facts]]): CrateTexts {
      const listed = listOwnFiles(files, owner, options.maxDepth);
      return scanTexts(withoutOwnOutput(files, owner, options.outputPath), listed, facts?.license, options.threshold);
    },
  };
}

/** The second scan finds licenses inside files. It is slow, so only a crate that lacks a text gets it. */
export function candidatesReader(options: ScanOptions, named: readonly string[]): CrateReader<Candidate[], Scanner> {
  return {
    key: `license-candidates ${options.threshold} ${options.maxDepth} ${JSON.stringify(named)}`,
    prepare: loadScanner,
    read(files, owner, { readCandidates }): Candidate[] {
      const paths = findLicenseFiles(listOwnFiles(files, owner, options.maxDepth), "passages", named);
      return readCandidates(withoutOwnOutput(files, owner, options.outputPath), paths, options.threshold);
    },
  };
}

/** The output of each built-in format begins like this. */
const GENERATED =
  /^<!DOCTYPE html>[\s\S]*<title>Licenses and notices|^(?:# )?Licenses and notices.*\s+.*\sis\sbuilt\sfrom\s\d+\sRust/;
const OPENING_BYTES = 400;

/** What an earlier run wrote into the workspace is full of license texts, and must not become the next run's input. */
export function withoutOwnOutput(files: CrateFiles, { source }: Package, outputPath: string | undefined): CrateFiles {
  if (source.kind !== "path") return files;
  return {
    location: files.location,
    directory: files.directory,
    list: (depth) => files.list(depth),
    read(path, limit): Buffer | undefined {
      const content = resolve(files.location, path) === outputPath ? undefined : files.read(path, limit);
      return content && !GENERATED.test(content.toString("utf8", 0, OPENING_BYTES)) ? content : undefined;
    },
  };
}
