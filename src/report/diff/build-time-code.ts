import { type Change, isBinaryChange } from "../../evidence/audits/review/changes.ts";
import { hunksBetween } from "../../evidence/audits/review/lines.ts";
import { codeBlock, markdownText } from "../markdown-text.ts";
import { safeLine } from "../terminal/safe-text.ts";
import { PLAIN, type Styles } from "../terminal/styles.ts";
import { renderChanges } from "../vet/changes.ts";
import { MOST_COMMENT_BYTES } from "./markdown.ts";

export interface BuildTimeDiff {
  readonly name: string;
  readonly base: string;
  /** A name may arrive in several versions, or in none. */
  readonly versions: readonly VersionDiff[];
}

export interface VersionDiff {
  /** It is null for a crate that is new, whose code is then shown whole. */
  readonly before: string | null;
  readonly after: string;
  readonly runsAtBuildTime: boolean;
  readonly changes: readonly Change[];
}

export function buildTimeText({ name, base, versions }: BuildTimeDiff, styles: Styles): string {
  if (versions.length === 0) return `${safeLine(`No version of ${name} has arrived since ${base}.`)}\n`;
  const parts = versions.map((version) => {
    const { before, after, runsAtBuildTime, changes } = version;
    const title = styles.strong(safeLine(`${name} ${before === null ? "" : `${before} → `}${after}`));
    if (changes.length > 0) return `${title}\n${renderChanges(changes, styles)}`;
    return `${title}: ${runsAtBuildTime ? "its build-time code is unchanged" : "nothing of it runs at build time"}\n`;
  });
  return parts.join("\n");
}

export function buildTimeMarkdown(diff: BuildTimeDiff): string {
  const whole = Buffer.from(buildTimeText(diff, PLAIN));
  // The fences grow with the longest run of backticks, so that is paid for twice more.
  const longestRun = (whole.toString().match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const room = Math.max(MOST_COMMENT_BYTES - 2 * longestRun, MOST_COMMENT_BYTES / 3);
  const isCut = whole.length > room;
  const shown = whole.toString("utf8", 0, isCut ? whole.lastIndexOf("\n", room) + 1 : undefined).trimEnd();
  const rest = isCut ? "\n**There is no room for the rest.** `deny diff --crate` in a terminal shows all.\n" : "";
  return `## Build-time code of ${markdownText(diff.name)}\n\n${codeBlock(shown, "diff")}\n${rest}`;
}

export function buildTimeJson({ versions, ...rest }: BuildTimeDiff): object {
  const fileOf = (change: Change): object => ({
    before: change.before?.path ?? null,
    after: change.after?.path ?? null,
    diff: isBinaryChange(change) ? null : hunksBetween(change.before?.content, change.after?.content),
  });
  return { ...rest, versions: versions.map(({ changes, ...version }) => ({ ...version, files: changes.map(fileOf) })) };
}
