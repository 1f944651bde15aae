import { Failure } from "../../../base/failure.ts";
import type { KeyPlace } from "../../../base/place.ts";
import { sha256Of } from "../../../base/sha256.ts";
import { textOf } from "../../../evidence/licenses/finder.ts";
import { repositoryOf } from "../../../evidence/licenses/texts/repository.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import type { Crate } from "../../../project/graph/crate.ts";
import type { Project } from "../../../project/graph/project.ts";
import { crateTitle } from "../../../report/wording.ts";
import { problem } from "../diagnostics.ts";
import type { AboutClarification, AboutPinnedFile } from "./about-config.ts";
import type { PinnedText } from "./policy.ts";
import { cutOut } from "./subsection.ts";

interface FailedClarification {
  readonly place: KeyPlace | undefined;
  readonly reason: string;
  readonly remedy: string;
}

const REDRAFT = "read the crate's license again; `deny about clarify` drafts a new entry";

/** Gives the clarification's texts if all are as pinned, and otherwise the diagnostic that says why it does not apply. */
export async function applyClarification(
  project: Project,
  crate: Crate,
  clarification: AboutClarification,
  isStrict: boolean,
): Promise<PinnedText[] | Diagnostic> {
  const { files, git, license, places } = clarification;
  const contents = [...(await readPinned(project, crate, files))];
  try {
    contents.push(...(await readPinned(project, crate, git, clarification)));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const mismatch = { place: places.git, reason: error.message, remedy: error.remedy ?? REDRAFT };
    // The user asked to stay offline, so the failed fetch is no reason to doubt the clarification.
    return report(crate, "could not be verified", mismatch, isStrict && !project.network.offline);
  }
  const texts: PinnedText[] = [];
  for (const [index, file] of [...files, ...git].entries()) {
    const text = verify(file, contents[index] ?? null);
    if (typeof text !== "string") return report(crate, "no longer matches", text, isStrict);
    texts.push({ path: file.path, text, expression: file.license ?? license });
  }
  return texts;
}

/** Reads from the crate, or with `git` from its repository. Null stands for a file that is not there. */
async function readPinned(
  project: Project,
  crate: Crate,
  pinned: readonly AboutPinnedFile[],
  git?: Pick<AboutClarification, "overrideGitCommit">,
): Promise<readonly (string | null)[]> {
  if (pinned.length === 0) return [];
  const paths = pinned.map(({ path }) => path.replaceAll("\\", "/"));
  const [texts = []] = await project.store.read([crate], {
    key: `attribution-pinned ${JSON.stringify([paths, git && [git.overrideGitCommit]])}`,
    async read(own): Promise<(string | null)[]> {
      const files = git ? (await repositoryOf(project, crate, own, git.overrideGitCommit)).files : own;
      return paths.map((path) => files.read(path)).map((content) => (content ? textOf(content) : null));
    },
  });
  return texts;
}

function verify(file: AboutPinnedFile, content: string | null): string | FailedClarification {
  const { path, places, checksum } = file;
  if (!content) {
    return { place: places.path, reason: content === null ? "there is no such file" : "it is empty", remedy: REDRAFT };
  }
  // Git may have changed the line ends of a checkout; the words are the same.
  for (const variant of [content, content.replaceAll("\r\n", "\n")]) {
    const part = cutOut(variant, file);
    if ("text" in part && sha256Of(part.text) === checksum.toLowerCase()) return part.text;
  }
  const part = cutOut(content, file);
  if ("missing" in part) return { place: places[part.missing], reason: `this is not in ${path}`, remedy: REDRAFT };
  return {
    place: places.checksum,
    reason: `${path} has another checksum`,
    remedy: `read the text; if the license still holds, write checksum = "${sha256Of(part.text)}"`,
  };
}

function report(
  crate: Crate,
  verdict: string,
  { place, reason, remedy }: FailedClarification,
  isError: boolean,
): Diagnostic {
  return problem(isError ? "error" : "warning", {
    message: `the clarification of ${crateTitle(crate)} ${verdict}, so it is not applied`,
    labels: place && [{ place, message: reason }],
    remedy,
  });
}
