import { type FeatureValue, parseFeatureValue } from "../../cargo/features.ts";
import type { Dependency } from "../../cargo/package.ts";
import type { PlatformTest } from "../../cargo/rustc-platform.ts";
import type { ResolvedPackage } from "../resolution.ts";
import { featuresAskedBy } from "../selection.ts";

/** A unit is a package compiled for either the target or the host. */
export interface Unit {
  readonly resolved: ResolvedPackage;
  readonly side: Side;
  readonly uses: readonly ActiveDependency[];
  readonly features: Set<string>;
  /** The optional dependencies with these keys are on. */
  readonly activeKeys: Set<string>;
  /** The unit's features ask these of each dependency key, weakly or not. */
  readonly forwarded: Map<string, Set<string>>;
}

/** This follows Cargo's feature resolver, which decides which of the locked packages are compiled. */
export class UnitFeatures {
  private readonly build: Build;
  private readonly units: Readonly<Record<Side, Map<ResolvedPackage, Unit>>> = { target: new Map(), host: new Map() };
  private readonly pending: (() => void)[] = [];

  constructor(build: Build, roots: ReadonlyMap<ResolvedPackage, readonly string[]>) {
    this.build = build;
    for (const [root, values] of roots) {
      this.ask(this.unitOf(root, "target"), values);
      if (build.procMacros.has(root)) this.ask(this.unitOf(root, "host"), values);
    }
    for (let step = this.pending.pop(); step; step = this.pending.pop()) step();
  }

  unitOf(resolved: ResolvedPackage, wantedSide: Side): Unit {
    const { build } = this;
    const side = build.separatesFeatures ? wantedSide : "target";
    const known = this.units[side].get(resolved);
    if (known) return known;
    const uses = usesOf(resolved).filter(
      (use) => build.admits(resolved, use) && (!build.separatesFeatures || appliesOn(build, side, use.declaration)),
    );
    const unit: Unit = { resolved, side, uses, features: new Set(), activeKeys: new Set(), forwarded: new Map() };
    this.units[side].set(resolved, unit);
    this.pending.push(() => {
      for (const use of uses) if (!use.declaration.optional) this.depend(unit, use);
    });
    return unit;
  }

  private ask(unit: Unit, values: Iterable<string>): void {
    for (const text of values) this.pending.push(() => this.grant(unit, parseFeatureValue(text)));
  }

  private depend(unit: Unit, use: ActiveDependency): void {
    const dependency = this.unitOf(use.to, sideOf(this.build, unit.side, use));
    this.ask(dependency, [
      ...featuresAskedBy(use.declaration, use.to.enabledFeatures.has("default")),
      ...(unit.forwarded.get(use.declaration.key) ?? []),
    ]);
  }

  private grant(unit: Unit, value: FeatureValue): void {
    if (value.kind === "feature") this.enable(unit, value.feature);
    else if (value.kind === "dependency") this.switchOn(unit, value.key);
    else this.forward(unit, value.key, value.feature, value.isWeak);
  }

  private enable(unit: Unit, feature: string): void {
    const values = unit.resolved.declaredFeatures.get(feature);
    if (!values || unit.features.has(feature)) return;
    unit.features.add(feature);
    this.ask(unit, values);
  }

  private switchOn(unit: Unit, key: string): void {
    if (unit.activeKeys.has(key)) return;
    unit.activeKeys.add(key);
    for (const use of unit.uses) if (use.declaration.key === key) this.depend(unit, use);
  }

  private forward(unit: Unit, key: string, feature: string, isWeak: boolean): void {
    unit.forwarded.set(key, (unit.forwarded.get(key) ?? new Set<string>()).add(feature));
    for (const use of unit.uses) {
      const { optional } = use.declaration;
      if (use.declaration.key !== key) continue;
      if (optional && !isWeak) {
        this.switchOn(unit, key);
        this.enable(unit, key);
      }
      if (!optional || unit.activeKeys.has(key))
        this.ask(this.unitOf(use.to, sideOf(this.build, unit.side, use)), [feature]);
    }
  }
}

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
