import { memoized } from "../../base/memoize.ts";

/** A feature value is one entry in a feature's list. */
export type FeatureValue =
  /** `name` */
  | { readonly kind: "feature"; readonly feature: string }
  /** `dep:key` */
  | { readonly kind: "dependency"; readonly key: string }
  /** `key/feature`, or `key?/feature` when weak */
  | { readonly kind: "forward"; readonly key: string; readonly feature: string; readonly isWeak: boolean };

export const parseFeatureValue = memoized((text: string): FeatureValue => {
  const slash = text.indexOf("/");
  if (slash < 0) {
    return text.startsWith("dep:") ? { kind: "dependency", key: text.slice(4) } : { kind: "feature", feature: text };
  }
  const isWeak = text[slash - 1] === "?";
  return { kind: "forward", key: text.slice(0, isWeak ? slash - 1 : slash), feature: text.slice(slash + 1), isWeak };
});

/** Adds the feature that each optional dependency has unless some feature names it with `dep:`. */
export function addImplicitFeatures(features: Map<string, readonly string[]>, optionalKeys: readonly string[]): void {
  if (optionalKeys.length === 0) return;
  const implicit = new Set(optionalKeys);
  features.forEach((values, name) => {
    implicit.delete(name);
    for (const value of values) if (value.startsWith("dep:")) implicit.delete(value.slice(4));
  });
  for (const key of implicit) features.set(key, [`dep:${key}`]);
}
