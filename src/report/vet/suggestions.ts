import { groupBy } from "../../base/group-by.ts";
import type { Criteria, Criterion } from "../../evidence/audits/criteria.ts";
import { sortedByKey, sortedNames } from "../../evidence/audits/order.ts";
import { isUnvetted, type VetVerdict } from "../../evidence/audits/resolver/resolve.ts";
import { sizeOf } from "../../evidence/audits/review/changes.ts";
import type { Suggestion, TrustHint } from "../../evidence/audits/review/suggest.ts";
import { shortList } from "../../evidence/audits/short-list.ts";
import { describePublisher } from "../../evidence/audits/store/entries.ts";
import { safeLine } from "../terminal/safe-text.ts";
import type { Styles } from "../terminal/styles.ts";
import { counted } from "../wording.ts";

const HEADINGS = ["Command", "Publisher", "Used by", "Size"];
/** A longer cell, such as a command with a commit, pushes its own row aside and no other. */
const MAX_COLUMN = 56;

export function suggestionsText(
  { criteria, assessments }: VetVerdict,
  suggestions: readonly Suggestion[],
  styles: Styles,
): string {
  const tables = byCriteria(suggestions, criteria).map(
    ([title, list]) => `Reviews for ${safeLine(title)}:\n${tableOf(list, styles).join("\n")}\n\n`,
  );
  const measured = new Set(suggestions.map(({ name }) => name));
  const others = sortedNames(assessments.filter(isUnvetted).map(({ node }) => node.name)).filter(
    (name) => !measured.has(name),
  );
  const rest =
    others.length === 0 ? "in all" : `apart from ${safeLine(shortList(others))}, whose sources are not to be had`;
  return `${tables.join("")}${counted(totalLines(suggestions), "line")} to review ${rest}. Record each audit with \`deny vet certify\`.`;
}

/** Groups the suggestions under titles such as `safe-to-run (or safe-to-deploy)`. */
export function byCriteria(suggestions: readonly Suggestion[], criteria: Criteria): [string, Suggestion[]][] {
  const titleOf = (criterion: Criterion): string => {
    const stronger = criteria.strongerThan(criterion).map(({ name }) => `or ${name}`);
    return stronger.length === 0 ? criterion.name : `${criterion.name} (${stronger.join(", ")})`;
  };
  return sortedByKey(groupBy(suggestions, (each) => criteria.strongest(each.criteria).map(titleOf).join(", ")));
}

export function totalLines(suggestions: readonly Suggestion[]): number {
  return suggestions.reduce((sum, { review }) => sum + sizeOf(review.diffstat), 0);
}

function tableOf(suggestions: readonly Suggestion[], styles: Styles): string[] {
  const rows = suggestions.map((suggestion) => ({
    cells: cellsOf(suggestion).map(safeLine),
    hints: hintsOf(suggestion),
  }));
  const widths = HEADINGS.map((heading, column) =>
    rows.reduce(
      (width, { cells }) => Math.max(width, Math.min(cells[column]?.length ?? 0, MAX_COLUMN)),
      heading.length,
    ),
  );
  const padded = (cells: readonly string[]): string[] => cells.map((cell, column) => cell.padEnd(widths[column] ?? 0));
  const lines = rows.flatMap(({ cells, hints }) => {
    const [command = "", ...rest] = padded(cells);
    return [
      `  ${styles.help(command)}  ${rest.join("  ").trimEnd()}`,
      ...hints.map((hint) => styles.faint(`    ${safeLine(hint)}`)),
    ];
  });
  return [styles.faint(`  ${padded(HEADINGS).join("  ").trimEnd()}`), ...lines];
}

function cellsOf({ name, review: { from, to, diffstat }, publisher = "-", dependents }: Suggestion): string[] {
  const { insertions, deletions, filesChanged } = diffstat;
  return from === undefined
    ? [`deny vet inspect ${name} ${to}`, publisher, shortList(dependents), counted(insertions, "line")]
    : [
        `deny vet diff ${name} ${from} ${to}`,
        publisher,
        shortList(dependents),
        `+${insertions} -${deletions} in ${counted(filesChanged, "file")}`,
      ];
}

function hintsOf({ name, importHints = [], trustHint }: Suggestion): string[] {
  const imports = importHints.map(
    (hint) =>
      `\`deny vet import ${hint.name}\` would ${hint.remainingLines === 0 ? "settle this" : `leave ${counted(hint.remainingLines, "line")}`}`,
  );
  return trustHint ? [...imports, describeTrust(name, trustHint)] : imports;
}

function describeTrust(
  name: string,
  { publisher, trustedBy, publishedThisVersion, isSolePublisher }: TrustHint,
): string {
  const who = `${describePublisher(publisher)}${publishedThisVersion ? "" : ", who published another version,"}`;
  const all = isSolePublisher ? ` or \`deny vet trust --all ${publisher.login}\`` : "";
  return `${who} is trusted by ${shortList(trustedBy)}: consider \`deny vet trust ${name} ${publisher.login}\`${all}`;
}
