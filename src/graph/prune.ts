import { featureValues, parseFeatureValue } from "../cargo/features.ts";
import type { Dependency, DependencyKind } from "../cargo/package.ts";
import type { Link, ResolvedPackage } from "./resolution.ts";
import type { Exclusion } from "./roots.ts";
import { addDeclaration, type SelectedPackage, type Selection, selectLink, selectPackage } from "./selection.ts";

export interface PruneRules {
  readonly excludes: Exclusion;
  keeps(dependent: ResolvedPackage, declaration: Dependency): boolean;
}

const KIND_ORDER: Readonly<Record<DependencyKind, number>> = { normal: 0, dev: 1, build: 2 };

const linksByKey = new WeakMap<ResolvedPackage, ReadonlyMap<string, Link>>();

/** The link that a feature means by a dependency key. Like cargo-deny, it takes the first if the key has several. */
export function linkByKey(resolved: ResolvedPackage, key: string): Link | undefined {
  const known = linksByKey.get(resolved);
  if (known) return known.get(key);
  const byKey = new Map<string, Link>();
  for (const link of resolved.links.toReversed()) {
    for (const declaration of link.declarations) byKey.set(declaration.key, link);
  }
  linksByKey.set(resolved, byKey);
  return byKey.get(key);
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
  private readonly waitingWeak = new Map<Link, string[]>();
  private readonly stack: { readonly of: ResolvedPackage; readonly feature: string | undefined }[] = [];

  constructor(rules: PruneRules) {
    this.rules = rules;
  }

  run(roots: readonly ResolvedPackage[]): Selection {
    for (const root of roots) {
      this.visit(root);
      for (const feature of [...root.enabledFeatures].sort()) this.stack.push({ of: root, feature });
    }
    for (let next = this.stack.pop(); next; next = this.stack.pop()) {
      if (this.rules.excludes(next.of)) continue;
      const selected = selectPackage(this.selection, next.of);
      if (next.feature === undefined) this.enter(next.of, selected);
      else if (!selected.features.has(next.feature)) this.enable(next.of, selected, next.feature);
    }
    return this.selection;
  }

  private visit(of: ResolvedPackage): void {
    if (!this.entered.has(of)) this.stack.push({ of, feature: undefined });
  }

  private enter(resolved: ResolvedPackage, selected: SelectedPackage): void {
    if (this.entered.has(resolved)) return;
    this.entered.add(resolved);
    for (const link of resolved.links) this.follow(resolved, selected, link, undefined);
  }

  private enable(resolved: ResolvedPackage, selected: SelectedPackage, feature: string): void {
    selected.features.add(feature);
    this.visit(resolved);
    const values = featureValues(resolved.declaredFeatures, feature);
    if (!values?.length) return;
    const named = new Map<Link, string[]>();
    for (const text of values) {
      const value = parseFeatureValue(text);
      if (value.kind === "feature") this.stack.push({ of: resolved, feature: value.feature });
      const link = value.kind === "feature" ? undefined : linkByKey(resolved, value.key);
      if (!link) continue;
      if (value.kind === "forward" && value.isWeak && !selected.links.has(link.to)) {
        listIn(this.waitingWeak, link).push(value.feature);
      } else {
        const forwarded = this.withWaiting(link, listIn(named, link));
        if (value.kind === "forward") forwarded.push(value.feature);
      }
    }
    if (named.size === 0) return;
    for (const link of resolved.links) if (named.has(link)) this.follow(resolved, selected, link, named.get(link));
  }

  /** `forwarded` is given when a feature names the dependency, which admits its optional declarations. */
  private follow(from: ResolvedPackage, selected: SelectedPackage, link: Link, forwarded: string[] | undefined): void {
    const { to, declarations } = link;
    const kept = declarations.filter((each) => (forwarded || !each.optional) && this.rules.keeps(from, each));
    if (kept.length === 0) return;
    const selectedLink = selectLink(selected, to);
    this.visit(to);
    if (forwarded || this.waitingWeak.has(link)) {
      for (const feature of this.withWaiting(link, forwarded ?? []).sort()) {
        this.stack.push({ of: to, feature });
        selectedLink.forwardedFeatures.push(feature);
      }
    }
    for (const declaration of kept.length > 1 ? kept.sort(compareDeclarations) : kept) {
      const asked = addDeclaration(selectedLink, declaration, to);
      for (const feature of asked) this.stack.push({ of: to, feature });
    }
  }

  /** Moves the weak features that wait for the link into the list. */
  private withWaiting(link: Link, features: string[]): string[] {
    const waiting = this.waitingWeak.get(link);
    if (waiting && this.waitingWeak.delete(link)) features.push(...waiting);
    return features;
  }
}

function listIn(lists: Map<Link, string[]>, link: Link): string[] {
  const list = lists.get(link) ?? [];
  lists.set(link, list);
  return list;
}

function compareDeclarations(a: Dependency, b: Dependency): number {
  return KIND_ORDER[a.kind] - KIND_ORDER[b.kind] || Number(a.target !== undefined) - Number(b.target !== undefined);
}
