import { onFailure } from "../../base/failure.ts";
import type { AttributedCrate, LicenseText, UsedLicense } from "../../evidence/licenses/attribution.ts";
import { folderOf, isNoticeName } from "../../evidence/licenses/finder.ts";
import type { Licensee } from "../../evidence/licenses/spdx/expression.ts";
import type { RepositorySearch } from "../../evidence/licenses/texts/repository-search.ts";
import type { Document, ScanOptions } from "../../evidence/licenses/texts/results.ts";
import type { Project } from "../../project/graph/project.ts";
import { lazy } from "../lazy.ts";
import { guessedFilesOf } from "./encodings.ts";
import { type LicensedCrate, ownCandidates } from "./licensing.ts";
import { copyrightFiles, namedTexts, scannedTexts, statesTerms, textsAmong } from "./text-selection.ts";

interface TextSources {
  readonly project: Project;
  readonly scan: ScanOptions;
  readonly repositories: RepositorySearch;
}

export interface TextSearch {
  readonly attributed: AttributedCrate;
  /** This says why the crate's repository could not be searched. */
  readonly unreachable?: string | undefined;
  /** The encoding of these files is unknown, so a name in them may be garbled. */
  readonly guessedFiles?: readonly string[];
}

/** Finds the texts of the chosen licenses. */
export async function findTexts(
  subject: LicensedCrate,
  chosen: readonly Licensee[],
  sources: TextSources,
): Promise<TextSearch> {
  const search = await searchSources(subject, chosen, sources);
  return { ...search, guessedFiles: await guessedFilesOf(search.attributed, sources.project.store) };
}

/** Goes on to a slower and less direct source only while a text is missing. */
async function searchSources(
  subject: LicensedCrate,
  chosen: readonly Licensee[],
  sources: TextSources,
): Promise<TextSearch> {
  const found = new FoundTexts(subject, chosen);
  if (chosen.length > 0 && found.missing().length === 0) return { attributed: found.result() };

  const own = await ownCandidates(sources.project.store, subject, sources.scan);
  found.fill("crate", (id) => textsAmong(own, id, subject));
  found.fill("crate", (id) => namedTexts(own, id, subject));
  if (chosen.length === 0) found.addNotices(own.filter((file) => statesTerms(file, subject)));
  if (found.missing().length === 0) return { attributed: found.result() };

  let unreachable: string | undefined;
  const files = await sources.repositories.of(subject.crate).catch(
    onFailure(({ message }) => {
      if (!sources.project.network.offline) unreachable = message;
      return [];
    }),
  );
  found.fill(subject.crate.source.kind === "path" ? "crate" : "repository", (id) =>
    nearest(textsAmong(files, id, subject)),
  );
  found.addNotices(files.filter(({ path, id }) => isNoticeName(path) && id === undefined));
  if (found.missing().length === 0) return { attributed: found.result() };

  const { standardText } = await lazy.standardTexts();
  found.addNotices(copyrightFiles(own, found.missing(), subject));
  found.fill("standard", (id) => [standardText(id) ?? []].flat().map((text) => ({ text: `${text}\n` })));
  return { attributed: found.result(), unreachable };
}

function nearest(files: readonly Document[]): Document[] {
  return files.filter(({ path }) => folderOf(path) === folderOf(files[0]?.path ?? ""));
}

class FoundTexts {
  private readonly subject: LicensedCrate;
  private uses: readonly UsedLicense[];
  private notices: readonly Document[];

  constructor(subject: LicensedCrate, chosen: readonly Licensee[]) {
    this.subject = subject;
    this.uses = chosen.map((licensee) => ({ licensee, texts: scannedTexts(subject, licensee.id) }));
    this.notices = subject.notices;
  }

  /** Lists the ids that have no text yet. */
  missing(): string[] {
    return this.uses.filter(({ texts }) => texts.length === 0).map(({ licensee }) => licensee.id);
  }

  fill(origin: LicenseText["origin"], find: (id: string) => Pick<LicenseText, "path" | "text">[]): void {
    this.uses = this.uses.map(({ licensee, texts }) => ({
      licensee,
      texts: texts.length > 0 ? texts : find(licensee.id).map(({ path, text }) => ({ path, text, origin })),
    }));
  }

  addNotices(files: readonly Document[]): void {
    this.notices = [...this.notices, ...files.filter(({ text }) => !this.notices.some((known) => known.text === text))];
  }

  result(): AttributedCrate {
    const { crate, record, stated } = this.subject;
    const shown = new Set(this.uses.flatMap(({ texts }) => texts.map(({ text }) => text)));
    return { crate, record, stated, uses: this.uses, notices: this.notices.filter(({ text }) => !shown.has(text)) };
  }
}
