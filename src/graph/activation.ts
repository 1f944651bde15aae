import { featureValues, parseFeatureValue } from "../cargo/features.ts";
import type { Dependency } from "../cargo/package.ts";
import { Failure } from "../failure.ts";
import type { LockedNode } from "./locked-graph.ts";

export type TargetFinder = (dependent: LockedNode, declaration: Dependency) => LockedNode;

export interface ActivePackage {
  readonly node: LockedNode;
  readonly features: Set<string>;
  /** The declarations that are in use, each with its package. */
  readonly targets: Map<Dependency, ActivePackage>;
}

/** Something asked of a package. Only what is asked of a member from the top reaches its dev-dependencies. */
interface Request {
  readonly of: ActivePackage;
  readonly value: string;
  readonly fromTop: boolean;
}

/**
 * Features and optional dependencies as Cargo's dependency resolver activates them: one set per package, over all
 * platforms and kinds, where even a weak feature brings its dependency in. Requests add up.
 */
export class Activation {
  readonly packages = new Map<LockedNode, ActivePackage>();
  private readonly findTarget: TargetFinder;
  private readonly topFeatures = new Map<ActivePackage, Set<string>>();
  private readonly unvisited: ActivePackage[] = [];
  private readonly requests: Request[] = [];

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
    for (const value of values) this.requests.push({ of: active, value, fromTop: true });
    this.settle();
  }

  private settle(): void {
    while (this.unvisited.length + this.requests.length > 0) {
      for (let active = this.unvisited.pop(); active; active = this.unvisited.pop()) {
        for (const declaration of active.node.declarations) {
          if (!declaration.optional && declaration.kind !== "dev") this.use(active, declaration);
        }
      }
      for (let request = this.requests.pop(); request; request = this.requests.pop()) this.grant(request);
    }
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
    for (const feature of declaration.features) this.ask(target, feature, dependent, declaration);
    if (declaration.defaultFeatures && Object.hasOwn(target.node.features, "default")) {
      this.ask(target, "default", dependent, declaration);
    }
    return target;
  }

  private ask(target: ActivePackage, feature: string, dependent: ActivePackage, declaration: Dependency): void {
    if (target.features.has(feature)) return;
    if (!Object.hasOwn(target.node.features, feature))
      throw unknownFeature(target.node, feature, dependent.node, declaration);
    this.requests.push({ of: target, value: feature, fromTop: false });
  }

  private grant(request: Request): void {
    const value = parseFeatureValue(request.value);
    if (value.kind === "feature") {
      this.enable(request, value.feature);
      return;
    }
    const { of: active, fromTop } = request;
    for (const declaration of active.node.declarations) {
      if (declaration.key !== value.key || (declaration.kind === "dev" && !fromTop)) continue;
      const target = this.use(active, declaration);
      if (value.kind !== "forward") continue;
      this.ask(target, value.feature, active, declaration);
      if (declaration.optional && !value.isWeak && Object.hasOwn(active.node.features, value.key))
        this.enable(request, value.key);
    }
  }

  private enable({ of: active, fromTop }: Request, feature: string): void {
    const seen = (fromTop && this.topFeatures.get(active)) || active.features;
    if (seen.has(feature)) return;
    const values = featureValues(active.node.features, feature);
    if (!values) throw unknownFeature(active.node, feature, active.node, undefined);
    seen.add(feature);
    active.features.add(feature);
    for (const value of values) this.requests.push({ of: active, value, fromTop });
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
