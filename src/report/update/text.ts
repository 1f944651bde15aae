import { portableRelative } from "../../base/files/paths.ts";
import { safeLine } from "../terminal/safe-text.ts";
import { someOf } from "../wording.ts";
import type { CrateChange, Left, LockAccount, ManifestChange, Reason } from "./account.ts";

export function changeLines({ changes, cautions }: LockAccount, heading: string): string[] {
  return [...listed(heading, changes.map(describeChange)), ...listed("worth a look:", cautions)];
}

export function leftLines({ left }: LockAccount, heading: string, cwd: string): string[] {
  const linesOf = (each: Left): string[] => [
    headlineOf(each),
    ...each.reasons.flatMap((reason) => reasonLines(reason, cwd)).map((line) => `  ${line}`),
  ];
  return listed(heading, left.flatMap(linesOf));
}

export function listed(heading: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [heading, ...lines.map((line) => `  ${safeLine(line)}`)];
}

/** Says what a change is for, or what is unusual about it. */
export function remarkOn({ kind, settles, neededBy, onlyIn }: CrateChange): string {
  const remarks = [
    kind === "downgraded" && "an older version",
    kind === "moved" && "from another source",
    onlyIn && `only in ${someOf(onlyIn, 3)}`,
    neededBy.length > 0 && `needed by ${someOf(neededBy, 3)}`,
    settles.length > 0 && `for ${settles.join(", ")}`,
  ];
  return remarks.filter(Boolean).join(", ");
}

export function placeOf({ path, line }: ManifestChange, cwd: string): string {
  return `${portableRelative(cwd, path)}:${line}`;
}

function describeChange(change: CrateChange): string {
  const { kind, name, before, after } = change;
  const what = before && after ? `${name} ${before} -> ${after}` : `${kind} ${name} ${before ?? after}`;
  return [what, remarkOn(change)].filter(Boolean).join(", ");
}

function headlineOf({ name, version, label }: Left): string {
  return `${name} ${version}${label === undefined ? "" : ` (${label})`}`;
}

function reasonLines({ text, advice, change }: Reason, cwd: string): string[] {
  const line = advice === undefined ? text : `${text}; ${advice}`;
  return change ? [`${line}; in ${placeOf(change, cwd)}:`, `  - ${change.before}`, `  + ${change.after}`] : [line];
}
