import type { Subcommand } from "./subcommand.ts";
import type { Tool } from "./terminal.ts";

interface Entry<T> {
  readonly name: string;
  readonly summary: string;
  load(): Promise<T>;
}

export const SUBCOMMANDS: readonly Entry<{ subcommand: Subcommand }>[] = [
  {
    name: "check",
    summary: "Check the dependency graph against the policy",
    load: () => import("./commands/check.ts"),
  },
];

/** These have command lines of their own, those of the tools that they stand in for. */
export const TOOLS: readonly Entry<Tool>[] = [];
