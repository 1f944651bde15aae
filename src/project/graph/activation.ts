import { Failure } from "../../base/failure.ts";
import { type FeatureValue, parseFeatureValue } from "../cargo/features.ts";
import type { Dependency } from "../cargo/package.ts";
import type { LockedNode } from "./locked-graph.ts";

export type TargetFinder = (dependent: LockedNode, declaration: Dependency) => LockedNode;

export interface ActivePackage {
  readonly node: LockedNode;
  readonly features: Set<string>;
  /** Each declaration that is in use maps to its package. */
  readonly targets: Map<Dependency, ActivePackage>;
}

/** A request asks a package for features. Only a top-level request to a member reaches its dev-dependencies. */
interface FeatureRequest {
  readonly of: ActivePackage;
  readonly values: readonly string[];
  readonly fromTop: boolean;
}

/**
 * Activates features and optional dependencies as Cargo's dependency resolver does. Each package has one set over all
 * platforms and kinds, and even a weak feature brings its dependency in. Requests add up.
 */
export class Activation {
  readonly packages = new Map<LockedNode, ActivePackage>();
  private readonly findTarget: TargetFinder;
  private readonly topFeatures = new Map<ActivePackage, Set<string>>();
  private readonly unvisited: ActivePackage[] = [];
  private readonly requests: FeatureRequest[] = [];

  constructor(findTarget: TargetFinder) {
    this.findTarget = findTarget;
  }

  /** Activates a member, with its dev-dependencies and these feature values. */
  requestMember(member: LockedNode, values: readonly string[]): void {
    const active = this.activate(member);
    if (!this.topFeatures.has(active)) {
      this.topFeatures.set(active, new Set());
      for (const declaration of member.declarations) if (declaration.kind === "dev") this.use(active, declaration);
    }
    this.requests.push({ of: active, values, fromTop: true });
    this.settle();
  }

  private settle(): void {
    while (this.unvisited.length + this.requests.length > 0) {
      for (let active = this.unvisited.pop(); active; active = this.unvisited.pop()) this.visit(active);
      for (let request = this.requests.pop(); request; request = this.requests.pop()) this.grant(request);
    }
  }

  private visit(active: ActivePackage): void {
    active.node.declarations.forEach((declaration) => {
      if (!declaration.optional && declaration.kind !== "dev") this.use(active, declaration);
    });
  }

  private activate(node: LockedNode): ActivePackage {
    let active = this.packages.get(node);
    if (!active) {
      active = { node, features: new Set(), targets: new Map() };
      this.packages.set(node, active);
      this.unvisited.push(active);
    }
    return active;
  }

  private use(dependent: ActivePackage, declaration: Dependency): ActivePackage {
    const known = dependent.targets.get(declaration);
    if (known) return known;
    const target = this.activate(this.findTarget(dependent.node, declaration));
    dependent.targets.set(declaration, target);
    declaration.features.forEach((feature) => {
      if (!this.enable(target, feature, false)) throw unknownFeature(target.node, feature, dependent.node, declaration);
    });
    if (declaration.defaultFeatures) this.enable(target, "default", false);
    return target;
  }

  private grant({ of: active, values, fromTop }: FeatureRequest): void {
    const { node } = active;
    values.forEach((text) => {
      const value = parseFeatureValue(text);
      if (value.kind !== "feature") this.useByKey(active, value, fromTop);
      else if (!this.enable(active, text, fromTop)) throw unknownFeature(node, text, node, undefined);
    });
  }

  private useByKey(active: ActivePackage, value: Exclude<FeatureValue, { kind: "feature" }>, fromTop: boolean): void {
    const { node } = active;
    node.declarations.forEach((declaration) => {
      if (declaration.key !== value.key || (declaration.kind === "dev" && !fromTop)) return;
      const target = this.use(active, declaration);
      if (value.kind !== "forward") return;
      if (!this.enable(target, value.feature, false))
        throw unknownFeature(target.node, value.feature, node, declaration);
      if (declaration.optional && !value.isWeak) this.enable(active, value.key, fromTop);
    });
  }

  /** The result is false if the package has no such feature. */
  private enable(active: ActivePackage, feature: string, fromTop: boolean): boolean {
    const seen = (fromTop && this.topFeatures.get(active)) || active.features;
    if (seen.has(feature)) return true;
    const values = active.node.features.get(feature);
    if (!values) return false;
    seen.add(feature);
    active.features.add(feature);
    if (values.length > 0) this.requests.push({ of: active, values, fromTop });
    return true;
  }
}

export class UnknownFeature extends Failure {}

function unknownFeature(
  owner: LockedNode,
  feature: string,
  asker: LockedNode,
  declaration: Dependency | undefined,
): Failure {
  const { name, version } = owner.package;
  const { manifest } = asker.package;
  return new UnknownFeature(
    `${asker.package.name} asks for the feature '${feature}', which ${name} ${version} does not have`,
    {
      place: declaration?.origin?.place ?? (manifest && { file: manifest.file, keyPath: ["features"] }),
      remedy: owner.package.manifest
        ? "correct the feature's name"
        : `correct the feature's name, or run \`cargo update ${name}\``,
    },
  );
}
