import type { Tool } from "./command-line.ts";
import type { Subcommand } from "./subcommand.ts";

interface CommandEntry<T> {
  readonly name: string;
  readonly summary: string;
  load(): Promise<T>;
}

export const SUBCOMMANDS: readonly CommandEntry<{ subcommand: Subcommand }>[] = [
  {
    name: "check",
    summary: "Check the dependency graph against the policy",
    load: () => import("./commands/check.ts"),
  },
  {
    name: "diff",
    summary: "Show what a change does to the dependencies",
    load: () => import("./commands/diff.ts"),
  },
  {
    name: "fix",
    summary: "Update affected crates, remove stale policy entries and migrate old keys",
    load: () => import("./commands/fix.ts"),
  },
  {
    name: "update",
    summary: "Update crates to the newest versions that the policy accepts",
    load: () => import("./commands/update.ts"),
  },
  { name: "init", summary: "Write a deny.toml that fits the workspace", load: () => import("./commands/init.ts") },
  {
    name: "why",
    summary: "Show the paths and features that bring a crate in",
    load: () => import("./commands/why.ts"),
  },
  { name: "list", summary: "List the licenses of the crates", load: () => import("./commands/list.ts") },
  { name: "sbom", summary: "Write a software bill of materials", load: () => import("./commands/sbom.ts") },
  {
    name: "fetch",
    summary: "Download what the checks need, so that they work offline",
    load: () => import("./commands/fetch.ts"),
  },
  { name: "cache", summary: "Show or clear deny's cache", load: () => import("./commands/cache.ts") },
  {
    name: "explain",
    summary: "Describe a diagnostic code, a config key or an advisory",
    load: () => import("./commands/explain.ts"),
  },
  {
    name: "completions",
    summary: "Print a completion script for a shell",
    load: () => import("./commands/completions.ts"),
  },
];

/** These have command lines of their own, those of the tools that they stand in for. */
export const TOOLS: readonly CommandEntry<{ tool: Tool }>[] = [
  {
    name: "audit",
    summary: "Audit a lockfile or a binary, as cargo-audit does",
    load: () => import("./audit/main.ts"),
  },
  {
    name: "about",
    summary: "Gather license texts for attribution, as cargo-about does",
    load: () => import("./about.ts"),
  },
  {
    name: "vet",
    summary: "Keep track of code audits, as cargo-vet does",
    load: () => import("./vet/main.ts"),
  },
];
