import { isStrong } from "../../evidence/changes/code-facts.ts";
import type { Arrival } from "../../evidence/changes/examine.ts";
import { closestName } from "../../evidence/changes/similar-names.ts";
import { WELL_KNOWN_CRATES } from "../../evidence/changes/well-known-crates.ts";
import { type Concern, days, describeReach, quoteSignals, type Setting, titleOf, unknownAge } from "./concern.ts";

/** Judges a name that the base did not have from any source. */
export function youngCrate(arrival: Arrival, setting: Setting): Concern[] {
  const { name, history } = arrival;
  const isYoung = history?.isYoungAt(setting.now);
  if (!history || isYoung === false || setting.comparison.before?.packages.some((each) => each.name === name))
    return [];
  const other = confusableWith(name, setting);
  if (!isYoung)
    return [unknownAge(name, other === undefined ? undefined : { message: `its name is close to ${other}` })];
  const age = `${titleOf(arrival)} was first published ${days(setting.now - (history.createdAt ?? 0))} ago`;
  const signals = arrival.runTime?.signals.filter((signal) => isStrong(signal) || signal.kind === "process") ?? [];
  const reach = signals.length > 0 ? `; its library ${describeReach(signals)}` : "";
  const labels = quoteSignals(arrival, signals);
  if (other === undefined) {
    return [
      { code: "young-crate", message: age + reach, labels, advice: "find out who wrote it and why it is needed" },
    ];
  }
  const message = `${age}, and its name is close to ${other}${reach}`;
  return [{ code: "similar-name", message, labels, advice: `check whether ${other} was meant` }];
}

/** Crates that are created together, as one per platform, have close names with nothing to imitate. */
function confusableWith(name: string, { comparison, now }: Setting): string | undefined {
  if (WELL_KNOWN_CRATES.includes(name)) return undefined;
  const { before, after, histories } = comparison;
  const established = after.packages.filter((each) => histories.get(each)?.isYoungAt(now) !== true);
  const names = [...established, ...(before?.packages ?? [])].map((each) => each.name);
  return closestName(name, new Set([...names, ...WELL_KNOWN_CRATES]))?.name;
}
