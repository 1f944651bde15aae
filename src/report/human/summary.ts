import type { CheckStats } from "../report.ts";
import type { Styles } from "../terminal/styles.ts";

function verdictWord({ errors }: CheckStats): string {
  return errors > 0 ? "FAILED" : "ok";
}

function verdict(stats: CheckStats, styles: Styles): string {
  return `${stats.check} ${(stats.errors > 0 ? styles.error : styles.ok)(verdictWord(stats))}`;
}

export function summaryLine(stats: readonly CheckStats[], styles: Styles): string {
  return `${stats.map((each) => verdict(each, styles)).join(", ")}\n`;
}

export function summaryTable(stats: readonly CheckStats[], styles: Styles): string {
  const widthOf = (each: CheckStats): number => each.check.length + verdictWord(each).length;
  const widest = Math.max(...stats.map(widthOf));
  const rows = stats.map((each) => {
    const counts = `${each.errors} errors, ${each.warnings} warnings, ${each.notes + each.helps} notes`;
    return `${" ".repeat(1 + widest - widthOf(each))}${verdict(each, styles)}: ${counts}\n`;
  });
  return rows.join("");
}
