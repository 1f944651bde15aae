import type { Dependency } from "../../cargo/package.ts";
import type { PlatformTest } from "../../cargo/rustc-platform.ts";
import type { ResolvedPackage } from "../resolution.ts";

/** Build scripts and procedural macros are compiled for the host, and the rest for the target. */
export type Side = "target" | "host";

/** A build is one `cargo build` or `cargo test`. */
export interface Build {
  readonly platforms: Readonly<Record<Side, PlatformTest>>;
  /** Resolver 2 and later keep sides, platforms and dev-dependencies apart; resolver 1 unifies features over them. */
  readonly separatesFeatures: boolean;
  readonly includesDev: boolean;
  readonly procMacros: ReadonlySet<ResolvedPackage>;
  /** The result is false for what the user has taken out of the graph. */
  admits(dependent: ResolvedPackage, use: ActiveDependency): boolean;
}

export interface ActiveDependency {
  readonly declaration: Dependency;
  readonly to: ResolvedPackage;
}

export function usesOf({ links }: ResolvedPackage): ActiveDependency[] {
  return links.flatMap(({ to, declarations }) => declarations.map((declaration) => ({ declaration, to })));
}

/** Tells whether the declaration's kind and `[target]` table apply when its owner is compiled for this side. */
export function appliesOn(build: Build, side: Side, { kind, target }: Dependency): boolean {
  if (kind === "dev" && !build.includesDev) return false;
  return target === undefined || build.platforms[kind === "build" ? "host" : side](target);
}

export function sideOf(build: Build, dependentSide: Side, { declaration, to }: ActiveDependency): Side {
  return declaration.kind === "build" || build.procMacros.has(to) ? "host" : dependentSide;
}
