import { parseFeatureValue } from "../cargo/features.ts";
import type { Package } from "../cargo/package.ts";
import type { Crate } from "./crate.ts";
import type { Project } from "./project.ts";

/**
 * Tells whether the members' features that are off lead to a locked crate that the graph lacks. It follows them by name
 * and resolves nothing, so where it is unsure it says yes.
 */
export function featuresMayAdd(
  { workspace, graph }: Project,
  locked: readonly Pick<Package, "name" | "version">[],
): boolean {
  const isAbsent = (name: string): boolean => !graph.members.some((member) => member.name === name);
  const hasOptions = ({ features }: (typeof workspace.members)[number]): boolean =>
    [...features.keys()].some((feature) => feature !== "default");
  if (workspace.members.some((member) => isAbsent(member.name) && hasOptions(member))) return true;

  const missing = new Set(
    locked.flatMap(({ name, version }) => (graph.named(name).some((crate) => crate.version === version) ? [] : name)),
  );
  const seen = new Map<Crate, Set<string>>();
  const pending: [Crate, string][] = [];
  const ask = (crate: Crate, features: Iterable<string>): void => {
    const asked = seen.get(crate) ?? new Set(crate.enabledFeatures);
    seen.set(crate, asked);
    for (const feature of features) {
      if (!asked.has(feature)) pending.push([crate, feature]);
      asked.add(feature);
    }
  };
  const leadsOut = (crate: Crate, text: string): boolean => {
    const value = parseFeatureValue(text);
    if (value.kind === "feature") {
      ask(crate, [value.feature]);
      return false;
    }
    const forwarded = value.kind === "forward" ? [value.feature] : [];
    const isWeak = value.kind === "forward" && value.isWeak;
    if (value.kind === "forward" && !isWeak) ask(crate, [value.key]);
    const declarations = crate.declarations.filter(
      ({ key, kind }) => key === value.key && (crate.isMember || kind !== "dev"),
    );
    return declarations.some((declaration) => {
      const edge = crate.dependencies.find((each) => each.declaration === declaration);
      const { name, features, defaultFeatures } = declaration;
      // Features that are on may have been waiting for this dependency.
      const waiting = edge || isWeak ? [] : weakFeaturesOf(crate, value.key);
      const own = edge || isWeak ? [] : [...features, ...(defaultFeatures ? ["default"] : [])];
      for (const target of edge ? [edge.to] : graph.named(name)) ask(target, [...forwarded, ...own, ...waiting]);
      return !edge && !isWeak && missing.has(name);
    });
  };

  for (const member of graph.members) ask(member, member.declaredFeatures.keys());
  for (const [crate, feature] of pending) {
    if (crate.declaredFeatures.get(feature)?.some((text) => leadsOut(crate, text))) return true;
  }
  return false;
}

function weakFeaturesOf({ enabledFeatures, declaredFeatures }: Crate, key: string): string[] {
  const values = [...enabledFeatures].flatMap((feature) => declaredFeatures.get(feature) ?? []);
  return values.flatMap((text) => (text.startsWith(`${key}?/`) ? text.slice(key.length + 2) : []));
}
