import { basename } from "node:path";
import type { KeyPlace, Span, TextFile } from "../../../base/place.ts";
import { commentsIn } from "../../../base/toml/scan.ts";
import { keyNameOf } from "../../../base/toml/table-reader.ts";
import type { IdentifiedProblem, Problem } from "../problem.ts";
import { FORMAT_VERSION } from "./model.ts";
import type { StoreOnDisk } from "./open.ts";

export const PARTS = ["config", "audits", "imported"] as const;

export interface LayoutReport {
  /** No version of cargo-vet would have written these files this way. */
  readonly irregular: readonly IdentifiedProblem[];
  /** An older cargo-vet wrote these files, or git checked them out with Windows line ends. */
  readonly dated: readonly IdentifiedProblem[];
}

export function inspectLayout(disk: StoreOnDisk): LayoutReport {
  if (disk.isOlder) {
    const message = `the store is from cargo-vet ${disk.formatVersion}; cargo-vet ${FORMAT_VERSION} refuses it under --locked`;
    return { irregular: [], dated: [{ message, details: ["version"], remedy: "update it with `deny vet fmt`" }] };
  }
  const differing = PARTS.map((part) => ({ file: disk.files[part], expected: disk.standardTexts[part] })).filter(
    ({ file, expected }) => file.text.trimEnd() !== expected.trimEnd(),
  );
  const isDated = ({ file, expected }: (typeof differing)[number]): boolean =>
    unquoted(file.text) === unquoted(expected);
  return {
    irregular: differing.filter((each) => !isDated(each)).map(({ file, expected }) => firstDifference(file, expected)),
    dated: differing.filter(isDated).map(({ file }) => ({
      message: `${basename(file.path)} has other quotes or line ends than cargo-vet ${FORMAT_VERSION} now accepts under --locked`,
      details: [basename(file.path), "dated"],
      remedy: "update it with `deny vet fmt`",
    })),
  };
}

/** A key in an entry that only grants criteria is harmless: if it is misspelt, the entry grants no more for that. */
export function mayVoidRule({ keyPath: [table] }: KeyPlace): boolean {
  return table !== "exemptions" && table !== "wildcard-audits" && table !== "trusted";
}

export function unknownKeyProblems({ unknownKeys }: Pick<StoreOnDisk, "unknownKeys">): IdentifiedProblem[] {
  return unknownKeys.map((place) => ({
    message: `'${keyNameOf(place)}' means nothing in ${basename(place.file.path)}, and rewriting the file would lose it`,
    details: [basename(place.file.path), ...place.keyPath.filter((key) => typeof key === "string")],
    place,
    remedy: "correct its spelling, or remove it",
  }));
}

/** Quotes every comment of a file that its standard layout lacks, so that a rewrite loses none unseen. */
export function droppedComments(file: TextFile, standardText: string): Problem | undefined {
  if (file.text === standardText) return undefined;
  const textOf = (text: string, { start, end }: Span): string => text.slice(start, end).trimEnd();
  const kept = new Set(commentsIn(standardText).map((span) => textOf(standardText, span)));
  const lost = commentsIn(file.text).filter((span) => !kept.has(textOf(file.text, span)));
  return (
    lost[0] && {
      message: `the standard layout has no comments, so those in ${basename(file.path)} were dropped`,
      place: { file, span: lost[0] },
      notes: lost.slice(1).map((span) => `also dropped: ${textOf(file.text, span)}`),
      remedy: "keep such text in the `notes` of an entry",
    }
  );
}

function unquoted(text: string): string {
  return text.trimEnd().replace(/\\t|\\(?=")|["'\r\t]/g, "");
}

function firstDifference(file: TextFile, expected: string): IdentifiedProblem {
  const [lines, wanted] = [file.text.split("\n"), expected.split("\n")];
  const differing = lines.findIndex((line, index) => line.replace(/\r$/, "") !== wanted[index]);
  const index = differing < 0 ? lines.length - 1 : differing;
  const start = lines.slice(0, index).reduce((offset, line) => offset + line.length + 1, 0);
  const line = wanted[differing < 0 ? lines.length : index];
  return {
    message: `${basename(file.path)} is not in the standard layout`,
    details: [basename(file.path)],
    place: { file, span: { start, end: start + (lines[index]?.length ?? 0) } },
    notes: [
      `expected ${line === undefined ? "the end of the file" : line === "" ? "an empty line" : `the line: ${line}`}`,
    ],
    remedy: "run `deny vet fmt`",
  };
}
