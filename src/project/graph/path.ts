import type { Edge } from "./crate.ts";

export type Hop = Pick<Edge, "from" | "to" | "kind">;

/** A way from a workspace member to a crate. Paths share their beginnings. */
export interface Path {
  /** From the member to its direct dependency. */
  readonly first: Hop;
  readonly last: Hop;
  readonly before: Path | undefined;
  readonly length: number;
}

/** The path that goes one hop further, or begins with it. */
export function extended(before: Path | undefined, hop: Hop): Path {
  return { first: before?.first ?? hop, last: hop, before, length: (before?.length ?? 0) + 1 };
}
