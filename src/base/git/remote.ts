import type { Environment } from "../environment.ts";
import type { Network } from "../net/network.ts";

export interface GitContext {
  readonly environment: Environment;
  readonly network: Network;
}

export type GitReference =
  { readonly kind: "default" } | { readonly kind: "branch" | "tag" | "rev"; readonly name: string };

export interface Remote {
  /** Returns ids by full reference name, with `HEAD`; `NAME^{}` is the commit of an annotated tag. */
  references(): Promise<ReadonlyMap<string, string>>;
  /** Adds one commit without its history, named by its id or a full reference name, to a repository. */
  fetchOne(gitdir: string, name: string): Promise<void>;
  /** Adds the history of one reference to a repository, or that of all branches and tags. */
  fetchHistory(gitdir: string, reference?: string): Promise<void>;
}
