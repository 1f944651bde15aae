/** These rules load only when the policy or a finding calls for them. */
export const lazy = {
  buildTimeRules: () => import("./bans/build/check.ts"),
  stdReplacements: () => import("./bans/std-replacements/check.ts"),
  bundledLicenses: () => import("./licenses/bundled.ts"),
  rejection: () => import("./licenses/rejection.ts"),
  overrideRules: () => import("./sources/overrides/check.ts"),
};
