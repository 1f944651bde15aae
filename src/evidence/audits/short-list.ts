import { compareText } from "../../base/ordering.ts";

/** Lists names in a sentence, shortest first, cut off near `width` columns: `a, bb, and 3 others`. */
export function shortList(names: readonly string[], width = 40): string {
  const items = names.toSorted((a, b) => a.length - b.length || compareText(a, b));
  if (items.length <= 2) return items.join(" and ");
  let shown = 1;
  while (shown < items.length && estimatedWidth(items, shown + 1) <= width) shown++;
  if (shown === items.length) return `${items.slice(0, -1).join(", ")}, and ${items.at(-1)}`;
  return `${items.slice(0, shown).join(", ")}${shown > 1 ? "," : ""} and ${others(items.length - shown)}`;
}

function others(count: number): string {
  return count === 1 ? "1 other" : `${count} others`;
}

/**
 * cargo-vet's JSON cuts `notable_parents` by this estimate. It counts no blank after a comma, and one column for every
 * ten hidden names.
 */
function estimatedWidth(items: readonly string[], shown: number): number {
  const listed = items.slice(0, shown).join(",").length + " and ".length;
  const hidden = items.length - shown;
  return hidden === 0 ? listed : listed + 1 + Math.floor(hidden / 10) + others(Math.min(hidden, 2)).length;
}
