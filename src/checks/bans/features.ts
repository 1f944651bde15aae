import { formatValue } from "../../base/toml/format.ts";
import { specMatcher } from "../../policy/config/package-spec.ts";
import type { Placed } from "../../policy/config/shape.ts";
import { type Diagnostic, type Level, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutCrate, aboutUse, type Fact, type Identity, stated } from "../../policy/diagnostics/identity.ts";
import { labelAt, nameAndVersion } from "../../policy/diagnostics/labels.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import type { Crate, CrateGraph } from "../../project/graph/crate.ts";
import { bansCodes } from "./codes.ts";
import type { BansConfig, FeatureRule } from "./config.ts";

export function checkFeatures(graph: CrateGraph, config: BansConfig): Diagnostic[] {
  if (config.features.length === 0 && !config.workspaceDefaultFeatures && !config.externalDefaultFeatures) return [];
  const rulesOf = specMatcher(config.features);
  return graph.crates.flatMap((crate) => {
    const rules = rulesOf(crate);
    const defaults = defaultFeatureLevel(crate, config);
    const found = rules.flatMap((rule) => applyRule(crate, rule, defaults?.value));
    if (!defaults || defaults.value === "allow") return found;
    // A rule that is exact or names `default` speaks for itself; each other rule leaves the general ban standing.
    const objections = defaults.value === "deny" && rules.length > 0 ? rules.filter(isSilentOnDefault).length : 1;
    return [...Array.from({ length: objections }, () => defaultFeatureEnabled(crate, defaults)), ...found];
  });
}

function defaultFeatureLevel(crate: Crate, config: BansConfig): Placed<Level> | undefined {
  if (!crate.enabledFeatures.has("default")) return undefined;
  return crate.isMember ? config.workspaceDefaultFeatures : config.externalDefaultFeatures;
}

function isSilentOnDefault({ exact, allow, deny }: FeatureRule): boolean {
  return !exact && ![...allow, ...deny].some(({ value }) => value === "default");
}

function applyRule(crate: Crate, rule: FeatureRule, defaults: Level | undefined): Diagnostic[] {
  const listed = new Set(rule.allow.map(({ value }) => value));
  const isTolerated = (feature: string): boolean => feature === "default" && (defaults ?? "deny") !== "deny";
  const unlisted = [...crate.enabledFeatures].filter((feature) => !listed.has(feature) && !isTolerated(feature)).sort();
  const denied = rule.deny.filter(({ value }) => crate.enabledFeatures.has(value));
  const banned = denied.map((feature) => featureBanned(crate, rule, feature));
  const missing = rule.exact ? rule.allow.filter(({ value }) => !crate.enabledFeatures.has(value)) : [];
  if (rule.exact && unlisted.length + missing.length > 0) return [mismatch(crate, rule, unlisted, missing), ...banned];
  const implied = impliedBy(listed, crate);
  const surplus = listed.size > 0 ? unlisted.filter((feature) => !implied.has(feature)) : [];
  return [
    ...surplus.map((feature) => notExplicitlyAllowed(crate, rule, feature)),
    ...banned,
    ...unknownFeatures(crate, [...rule.allow, ...rule.deny]),
  ];
}

function impliedBy(features: ReadonlySet<string>, { declaredFeatures }: Crate): Set<string> {
  const implied = new Set(features);
  for (const feature of implied) {
    for (const next of declaredFeatures.get(feature) ?? []) implied.add(next);
  }
  return implied;
}

function aboutFeature(crate: Crate, feature: string): Identity {
  return aboutUse(crate, { details: [feature], facts: [{ kind: "feature", crate, feature }] });
}

function defaultFeatureEnabled(crate: Crate, { value, place }: Placed<Level>): Diagnostic {
  const finding = {
    message: `the default features of ${nameAndVersion(crate)} are enabled`,
    identity: aboutUse(crate, { facts: [{ kind: "feature", crate, feature: "default" }] }),
    subjects: [{ crate, feature: "default" }],
    labels: [{ place, message: "level set here" }],
    remedy: crate.isRoot
      ? "check with --no-default-features, or remove the `default` feature"
      : "write default-features = false wherever it is depended on",
  };
  return bansCodes.raise("default-feature-enabled", finding, severityOf(value));
}

function featureBanned(crate: Crate, rule: FeatureRule, { value, place }: Placed<string>): Diagnostic {
  return bansCodes.raise("feature-banned", {
    message: `the denied feature '${value}' of ${nameAndVersion(crate)} is enabled`,
    identity: aboutFeature(crate, value),
    subjects: [{ crate, feature: value }],
    labels: [{ place, message: "denied here" }, ...labelAt(rule.places.reason, "reason")],
    remedy: "switch it off in every crate that asks for it",
  });
}

function notExplicitlyAllowed(crate: Crate, rule: FeatureRule, feature: string): Diagnostic {
  return bansCodes.raise("feature-not-explicitly-allowed", {
    message: `the feature '${feature}' of ${nameAndVersion(crate)} is enabled but not allowed`,
    identity: aboutFeature(crate, feature),
    subjects: [{ crate }],
    showsFeatures: true,
    labels: [
      { place: rule.places.allow ?? rule.place, message: "the allowed features" },
      ...labelAt(rule.places.reason, "reason"),
    ],
    remedy: `switch it off, or add "${feature}" to the list`,
  });
}

function mismatch(crate: Crate, rule: FeatureRule, unlisted: string[], missing: Placed<string>[]): Diagnostic {
  return bansCodes.raise("exact-features-mismatch", {
    message: `the features of ${nameAndVersion(crate)} are not exactly the allowed ones`,
    identity: aboutUse(crate, {
      facts: [
        ...unlisted.flatMap((feature): Fact[] => [
          stated(["enabled", feature], `'${feature}' is enabled`),
          { kind: "feature", crate, feature },
        ]),
        ...missing.map(({ value }) => stated(["missing", value], `'${value}' is not enabled`)),
      ],
    }),
    subjects: unlisted.length > 0 ? unlisted.map((feature) => ({ crate, feature })) : [{ crate }],
    showsFeatures: true,
    labels: [
      { place: rule.places.exact ?? rule.place, message: "required here" },
      ...missing.map(({ place }) => ({ place, message: "not enabled" })),
      ...labelAt(rule.places.reason, "reason"),
    ],
    notes: unlisted.map((feature) => `'${feature}' is enabled but not listed`),
    remedy: `change the features, or write allow = ${formatValue([...crate.enabledFeatures].sort())}`,
  });
}

export function unknownFeatures(crate: Crate, features: readonly Placed<string>[]): Diagnostic[] {
  return features
    .filter(({ value }) => !crate.declaredFeatures.has(value))
    .map(({ value, place }) =>
      bansCodes.raise("unknown-feature", {
        message: `${nameAndVersion(crate)} has no feature '${value}'`,
        identity: aboutCrate(crate, { details: [value] }),
        subjects: [{ crate }],
        labels: [{ place, message: "unknown feature" }],
        remedy:
          didYouMean(value, [...crate.declaredFeatures.keys()]) ??
          "remove it, or limit the entry to the versions that have it",
      }),
    );
}
