import { isStrong, type Signal } from "../../evidence/changes/code-facts.ts";
import { type Arrival, codeOf } from "../../evidence/changes/examine.ts";
import { gainedAtBuildTime } from "../../evidence/changes/gains.ts";
import { isBuildTimeCodeChanged } from "../../evidence/changes/source-change.ts";
import { type Concern, describeReach, quoteSignals, type ReviewContext, titleOf, unknownAge } from "./concern.ts";

export function buildTimeCode(arrival: Arrival, setting: ReviewContext): Concern[] {
  const { code, forerunner, earlier, history } = arrival;
  const title = titleOf(arrival);
  const about = (name: Concern["code"], lead: string, signals: readonly Signal[]): Concern => ({
    code: name,
    message: `${lead} build-time code that ${describeReach(signals)} (${signals[0]?.path}:${signals[0]?.line})`,
    labels: quoteSignals(arrival, signals),
    notes: [
      ...(forerunner ? [`compared with ${forerunner.package.version}`] : []),
      ...(signals.some((signal) => code.library?.signals.includes(signal))
        ? ["a build script or a procedural macro depends on this library"]
        : []),
    ],
    advice: `read it with \`deny diff ${setting.comparison.base.name} --crate ${arrival.name}\` before you build`,
  });

  const compatible = codeOf(forerunner);
  const gained = gainedAtBuildTime(compatible ?? codeOf(earlier), code);
  const strong = gained.filter(isStrong);
  if (strong.length === 0) {
    const own = compatible ? gained.filter((signal) => code.buildTime.signals.includes(signal)) : [];
    return own.length > 0 ? [about("notable-build-code", `the compatible release ${title} gains`, own)] : [];
  }
  if (compatible) return [about("build-time-access", `the compatible release ${title} gains`, strong)];
  const isYoung = history ? history.isYoungAt(setting.now) : false;
  if (isYoung) return [about("build-time-access", `the young crate ${title} brings`, strong)];
  const caller = compatibleBringer(arrival, setting) ?? compatibleCaller(arrival, setting);
  if (caller)
    return [about("build-time-access", `the compatible release ${titleOf(caller)} adds ${title}, with`, strong)];
  if (isYoung === undefined) return [unknownAge(arrival.name, about("unknown-age", "it brings", strong))];
  return [about("notable-build-code", `${title} brings`, strong)];
}

/** A new crate's own script or macro runs whether or not it is called, however many new crates lie between. */
function compatibleBringer(arrival: Arrival, { comparison }: ReviewContext): Arrival | undefined {
  if (arrival.namesakes.length > 0 || !arrival.code.buildTime.signals.some(isStrong)) return undefined;
  const brought = new Set([arrival]);
  for (const { after } of brought) {
    for (const each of comparison.arrivals.filter(({ newDependencies }) => newDependencies.includes(after))) {
      if (isCompatibleUpdate(each)) return each;
      if (!each.before) brought.add(each);
    }
  }
  return undefined;
}

function isCompatibleUpdate({ forerunner, earlier }: Arrival): boolean {
  return forerunner !== undefined && forerunner.package === earlier?.package;
}

/** A build script gains network access just as well by calling a new library that has it. */
function compatibleCaller({ after, before, code }: Arrival, { comparison }: ReviewContext): Arrival | undefined {
  if (before || !code.library?.signals.some(isStrong)) return undefined;
  return comparison.arrivals.find((each) => {
    const mayCallIt = each.newDependencies.includes(after) && isBuildTimeCodeChanged(codeOf(each.earlier), each.code);
    return isCompatibleUpdate(each) && mayCallIt;
  });
}
