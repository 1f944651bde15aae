import { string, type ValueOf } from "../../policy/config/shape.ts";
import { defaulted, optional, table } from "../../policy/config/table.ts";
import { level } from "../../policy/config/values.ts";

export const vetSection = table({
  storePath: optional(
    string,
    "The store's directory, relative to the workspace's root. By default it is where `deny vet` looks: " +
      "`store.path` of `[workspace.metadata.vet]`, or else `supply-chain`.",
  ),
  patched: defaulted(
    level,
    "deny",
    "The level of a crate from crates.io that `[patch]`, `[replace]` or `paths` swaps for a copy whose policy does " +
      "not set `audit-as-crates-io`.",
  ),
  layout: optional(
    level,
    "The level of a store file that is not laid out as `deny vet fmt` writes it. By default it is as under " +
      "`deny vet --locked`: an error, but a warning for an older store or for other quotes and line ends.",
  ),
  unusedExemptions: defaulted(level, "allow", "The level of an exemption that no crate needs."),
});

export type VetConfig = ValueOf<typeof vetSection>;
