import type { Failure } from "../../base/failure.ts";
import { codeBlock, codeSpan, markdownText } from "../markdown-text.ts";
import type { CheckStats, Report } from "../report.ts";
import { counted, workspaceTitle } from "../wording.ts";
import type { CrateChange, Left, LockAccount, Reason } from "./account.ts";
import { placeOf, remarkOn } from "./text.ts";

/** GitHub takes 65,536 characters as the text of a pull request. The four sections share them. */
const LONGEST_SECTION = 15_000;

type Errors = readonly Pick<CheckStats, "check" | "errors">[];

interface Updates {
  readonly parts: readonly {
    readonly name?: string;
    readonly result: { readonly lockfile: LockAccount; readonly outcome: Report };
  }[];
  readonly outcome: Report;
  readonly failures: readonly Failure[];
}

/** Renders an update as the text of a pull request. Each workspace has a part, and a share of the room. */
export function renderUpdate({ parts, outcome: { repository }, failures }: Updates, cwd: string): string {
  const gaps = [
    ...(repository?.unchecked ?? []).map(({ name, failure }) => `in ${workspaceTitle(name)}, ${failure.message}`),
    ...failures.map(({ message }) => message),
  ];
  const texts = parts.map(({ name, result: { lockfile, outcome } }) => {
    const title = `Dependency update${name === undefined ? "" : ` in ${markdownText(workspaceTitle(name))}`}`;
    return renderPart(title, lockfile, outcome.stats, cwd, LONGEST_SECTION / parts.length);
  });
  return [...gaps.map((gap) => `**Not updated:** ${markdownText(gap)}\n`), ...texts].join("\n");
}

function renderPart(title: string, account: LockAccount, stats: Errors, cwd: string, room: number): string {
  const section = (heading: string, items: readonly string[], opening = ""): string[] =>
    sectionWithin(room, heading, items, opening);
  const { changes, cautions, left } = account;
  const moved = changes.filter(({ before, after }) => before && after);
  const others = changes.filter((change) => !moved.includes(change));
  const count = (wanted: string): number => others.filter(({ kind }) => kind === wanted).length;
  const failed = stats
    .filter(({ errors }) => errors > 0)
    .map(({ check, errors }) => `${check} (${counted(errors, "error")})`);
  const verdict =
    failed.length > 0 ? `No error is new, but these checks still fail: ${failed.join(", ")}.` : "All checks pass.";
  const table = "| Crate | From | To | Remarks |\n| --- | --- | --- | --- |\n";
  return [
    `## ${title}\n`,
    `${counted(moved.length, "crate")} updated, ${count("added")} added, ${count("removed")} removed, ${left.length} held back. ${verdict}\n`,
    ...section(
      "Worth a look",
      cautions.map((caution) => `- ${markdownText(caution)}\n`),
    ),
    ...section("Added and removed", others.map(rowOf), table),
    ...section("Updated", moved.toSorted((a, b) => b.settles.length - a.settles.length).map(rowOf), table),
    ...section(
      "Held back",
      left.map((each) => itemOf(each, cwd)),
    ),
  ].join("\n");
}

function sectionWithin(room: number, title: string, items: readonly string[], opening: string): string[] {
  let length = 0;
  const shown = items.filter((item) => {
    length += item.length;
    return length <= room;
  });
  const rest =
    shown.length < items.length ? `\nThe command's output has the other ${items.length - shown.length}.\n` : "";
  return items.length === 0 ? [] : [`### ${title}\n\n${opening}${shown.join("")}${rest}`];
}

function rowOf(change: CrateChange): string {
  const { name, before = "", after = "" } = change;
  return `| ${[name, before, after, remarkOn(change)].map(markdownText).join(" | ")} |\n`;
}

function itemOf({ name, version, label, reasons }: Left, cwd: string): string {
  const headline = `${codeSpan(`${name} ${version}`)}${label === undefined ? "" : ` (${markdownText(label)})`}`;
  return `- ${headline}\n${reasons.map((reason) => reasonOf(reason, cwd)).join("")}`;
}

function reasonOf({ text, advice, change }: Reason, cwd: string): string {
  const line = `  - ${markdownText(advice === undefined ? text : `${text}; ${advice}`)}`;
  if (!change) return `${line}\n`;
  const diff = codeBlock(`- ${change.before}\n+ ${change.after}`, "diff").replace(/^/gm, "    ");
  return `${line}; in ${codeSpan(placeOf(change, cwd))}:\n${diff}\n`;
}
