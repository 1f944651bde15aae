import type { Executable } from "../../evidence/changes/code-facts.ts";
import { type Arrival, codeOf } from "../../evidence/changes/examine.ts";
import { compareExecutables } from "../../evidence/changes/gains.ts";
import { type Concern, titleOf } from "./concern.ts";

const MOST_NAMED = 5;

export const FORMAT_NAMES: Readonly<Record<Executable["format"], string>> = {
  elf: "ELF",
  pe: "PE",
  mach: "Mach-O",
  archive: "static library",
};

export function executables(arrival: Arrival): Concern[] {
  const compatible = codeOf(arrival.forerunner);
  const title = compatible ? `the compatible release ${titleOf(arrival)}` : titleOf(arrival);
  const { fresh, areMore } = compareExecutables(compatible ?? codeOf(arrival.earlier), arrival.code, "programs");
  if (fresh.length > 0 && compatible && areMore) return [about("gained-executable", `${title} gains`, fresh)];
  if (fresh.length > 0 && compatible) return [about("notable-binary", `${title} changes`, fresh)];
  if (fresh.length > 0 && areMore) return [about("notable-binary", `${title} brings`, fresh)];
  // The import libraries for Windows are built anew for every release.
  if (!compatible || compatible.executables.some(({ format }) => format === "archive")) return [];
  const archives = compareExecutables(compatible, arrival.code, "archives").fresh;
  return archives.length > 0 ? [about("notable-binary", `${title} gains`, archives)] : [];
}

function about(code: Concern["code"], lead: string, files: readonly Executable[]): Concern {
  const [first] = files;
  const noun = first?.format === "archive" ? "static library" : "native executable";
  const more = files.length > 1 ? ` and ${files.length - 1} more` : "";
  return {
    code,
    message: `${lead} the ${noun} ${first?.path}${more}`,
    notes: files
      .slice(0, MOST_NAMED)
      .map(({ path, format, size }) => `${path}: ${FORMAT_NAMES[format]}, ${size} bytes`),
    advice: "find out how it was built and what starts it",
  };
}
