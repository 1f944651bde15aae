import { isStrong } from "../../evidence/changes/code-facts.ts";
import { hasSameOrigin } from "../../evidence/changes/compare-lockfiles.ts";
import type { Arrival } from "../../evidence/changes/examine.ts";
import { storesIn } from "../../evidence/changes/known-secrets.ts";
import { closestName } from "../../evidence/changes/similar-names.ts";
import { WELL_KNOWN_CRATES } from "../../evidence/changes/well-known-crates.ts";
import { type Concern, days, describeReach, quoteSignals, type ReviewContext, titleOf, unknownAge } from "./concern.ts";
import { originOf } from "./origin.ts";

/** Judges a crate that takes the place of no other, unless the base had its name from the same source. */
export function youngCrate(arrival: Arrival, setting: ReviewContext): Concern[] {
  const { name, history, before, after, namesakes } = arrival;
  const isYoung = history?.isYoungAt(setting.now);
  if (!history || isYoung === false || before || namesakes.some((each) => hasSameOrigin(each, after))) return [];
  const other = namesakes[0] ? `that of ${name} from ${originOf(namesakes[0])}` : confusableWith(name, setting);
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

/** Many an honest client sends a token from a variable, so only a file of secrets counts. */
export function runTimeAccess(arrival: Arrival): Concern[] {
  const signals = arrival.runTime?.signals ?? [];
  const store = signals.find(({ kind, what }) => kind === "credentials" && storesIn(what).length > 0);
  const outlet = signals.find(({ kind }) => kind === "network" || kind === "downloader");
  if (!store || !outlet) return [];
  return [
    {
      code: "run-time-access",
      message: `the library of the young crate ${titleOf(arrival)} names ${store.what} and ${describeReach([outlet])} (${store.path}:${store.line})`,
      labels: quoteSignals(arrival, [store, outlet]),
      advice: "find out what it sends, and where to, before you run your program or its tests",
    },
  ];
}

/** Crates that are created together, as one per platform, have close names with nothing to imitate. */
function confusableWith(name: string, { comparison, now }: ReviewContext): string | undefined {
  if (WELL_KNOWN_CRATES.includes(name)) return undefined;
  const { before, after, histories } = comparison;
  const established = after.packages.filter((each) => histories.get(each)?.isYoungAt(now) !== true);
  const names = [...established, ...(before?.packages ?? [])].map((each) => each.name);
  return closestName(name, new Set([...names, ...WELL_KNOWN_CRATES]))?.name;
}
