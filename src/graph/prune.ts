import { featureValues, parseFeatureValue } from "../cargo/features.ts";
import type { Dependency, DependencyKind } from "../cargo/package.ts";
import type { Link, ResolvedPackage } from "./resolution.ts";
import type { Exclusion } from "./roots.ts";
import { addDeclaration, featuresAskedBy, type Selection, selectLink, selectPackage } from "./selection.ts";

export interface PruneRules {
  readonly excludes: Exclusion;
  keeps(dependent: ResolvedPackage, declaration: Dependency): boolean;
}

const KIND_ORDER: Readonly<Record<DependencyKind, number>> = { normal: 0, dev: 1, build: 2 };

/** The link that a feature means by a dependency key. Like cargo-deny, it takes the first if the key has several. */
export function linkByKey({ links }: ResolvedPackage, key: string): Link | undefined {
  return links.find(({ declarations }) => declarations.some((declaration) => declaration.key === key));
}

/** The crates that cargo-deny sees: features are resolved once more, from the roots, over the edges that are kept. */
export function prune(roots: readonly ResolvedPackage[], rules: PruneRules): Selection {
  return new Pruning(rules).run(roots);
}

/**
 * A weak feature that is met after its dependency has an edge also switches on the optional declarations of that
 * dependency, and one met before does not. So the order of this walk decides crates, and it is cargo-deny's order.
 */
class Pruning {
  private readonly rules: PruneRules;
  private readonly selection: Selection = new Map();
  private readonly entered = new Set<ResolvedPackage>();
  private readonly waitingWeak = new Map<Link, Set<string>>();
  private readonly stack: { readonly of: ResolvedPackage; readonly feature: string | undefined }[] = [];

  constructor(rules: PruneRules) {
    this.rules = rules;
  }

  run(roots: readonly ResolvedPackage[]): Selection {
    for (const root of roots) this.visit(root, [...root.enabledFeatures].sort());
    for (let next = this.stack.pop(); next; next = this.stack.pop()) {
      if (this.rules.excludes(next.of)) continue;
      if (next.feature === undefined) this.enter(next.of);
      else this.enable(next.of, next.feature);
    }
    return this.selection;
  }

  private visit(of: ResolvedPackage, features: readonly string[]): void {
    if (!this.entered.has(of)) this.stack.push({ of, feature: undefined });
    this.ask(of, features);
  }

  private ask(of: ResolvedPackage, features: readonly string[]): void {
    for (const feature of features) this.stack.push({ of, feature });
  }

  private enter(resolved: ResolvedPackage): void {
    if (this.entered.has(resolved)) return;
    this.entered.add(resolved);
    selectPackage(this.selection, resolved);
    for (const link of resolved.links) this.follow(resolved, link, undefined);
  }

  private enable(resolved: ResolvedPackage, feature: string): void {
    const { features, links } = selectPackage(this.selection, resolved);
    if (features.has(feature)) return;
    features.add(feature);
    this.visit(resolved, []);
    const named = new Map<Link, string[]>();
    for (const text of featureValues(resolved.declaredFeatures, feature) ?? []) {
      const value = parseFeatureValue(text);
      if (value.kind === "feature") {
        this.stack.push({ of: resolved, feature: value.feature });
        continue;
      }
      const link = linkByKey(resolved, value.key);
      if (!link) continue;
      if (value.kind === "forward" && value.isWeak && !links.has(link.to)) {
        this.waitingWeak.set(link, (this.waitingWeak.get(link) ?? new Set<string>()).add(value.feature));
        continue;
      }
      const forwarded = value.kind === "forward" ? [value.feature] : [];
      named.set(link, [...(named.get(link) ?? []), ...this.takeWaiting(link), ...forwarded]);
    }
    if (named.size === 0) return;
    for (const link of resolved.links) if (named.has(link)) this.follow(resolved, link, named.get(link));
  }

  /** `forwarded` is given when a feature names the dependency, which admits its optional declarations. */
  private follow(from: ResolvedPackage, link: Link, forwarded: readonly string[] | undefined): void {
    const kept = link.declarations.filter(
      (declaration) => (forwarded || !declaration.optional) && this.rules.keeps(from, declaration),
    );
    if (kept.length === 0) return;
    const selected = selectLink(selectPackage(this.selection, from), link.to);
    const features = [...this.takeWaiting(link), ...(forwarded ?? [])].sort();
    this.visit(link.to, features);
    for (const feature of features) selected.forwardedFeatures.add(feature);
    for (const declaration of kept.sort(compareDeclarations)) {
      if (addDeclaration(selected, declaration)) this.ask(link.to, featuresAskedBy(declaration, link.to));
    }
  }

  private takeWaiting(link: Link): Iterable<string> {
    const waiting = this.waitingWeak.get(link);
    this.waitingWeak.delete(link);
    return waiting ?? [];
  }
}

function compareDeclarations(a: Dependency, b: Dependency): number {
  return KIND_ORDER[a.kind] - KIND_ORDER[b.kind] || Number(a.target !== undefined) - Number(b.target !== undefined);
}
