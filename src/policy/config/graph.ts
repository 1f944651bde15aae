import { boolean, list, shorthand, string, type ValueOf } from "./shape.ts";
import { defaulted, optional, required, table } from "./table.ts";

const target = shorthand(
  "triple",
  table({
    triple: required(string, "A target triple."),
    features: defaulted(list(string), [], "The values for which `cfg(target_feature = ...)` holds."),
  }),
);

export const graphSection = table({
  workspace: defaulted(boolean, false, "Starts from every member, also when the manifest is a package's."),
  targets: defaulted(list(target), [], "Keeps only what one of these platforms needs. Empty means every platform."),
  exclude: defaulted(list(string), [], "Cargo package ids to leave out, with whatever only they need."),
  features: defaulted(list(string), [], "Features to switch on in the workspace."),
  allFeatures: defaulted(boolean, false, "Switches on every feature of the workspace."),
  noDefaultFeatures: defaulted(boolean, false, "Leaves the workspace's default features off."),
  excludeDev: defaulted(boolean, false, "Leaves out dev-dependencies."),
  excludeUnpublished: defaulted(boolean, false, "Starts from all members except those with `publish = false`."),
  exact: defaulted(boolean, false, "Keeps only what Cargo really compiles for the roots, on each target alone."),
  host: optional(
    string,
    "The triple that build-time dependencies are judged for under `exact`; this machine's by default.",
  ),
});

export type GraphConfig = ValueOf<typeof graphSection>;
