import { getOrInsert } from "../../base/memoize.ts";
import { parseFeatureValue } from "../cargo/features.ts";
import type { Dependency, DependencyKind } from "../cargo/package.ts";
import { comparePackages, type Link, type ResolvedPackage } from "./resolution.ts";
import type { Exclusion } from "./roots.ts";
import { addDeclaration, type SelectedPackage, type Selection, selectLink, selectPackage } from "./selection.ts";

export interface PruneRules {
  readonly excludes: Exclusion;
  keeps(dependent: ResolvedPackage, declaration: Dependency): boolean;
}

const KIND_ORDER: Readonly<Record<DependencyKind, number>> = { normal: 0, dev: 1, build: 2 };

const linksByKey = new WeakMap<ResolvedPackage, ReadonlyMap<string, Link>>();

/** Finds the link that a feature means by a dependency key. Like cargo-deny, it takes the first of several. */
function linkByKey(resolved: ResolvedPackage, key: string): Link | undefined {
  const known = linksByKey.get(resolved);
  if (known) return known.get(key);
  const byKey = new Map<string, Link>();
  resolved.links.forEach((link) => {
    link.declarations.forEach(({ key }) => {
      if (!byKey.has(key)) byKey.set(key, link);
    });
  });
  linksByKey.set(resolved, byKey);
  return byKey.get(key);
}

/** Selects the crates that cargo-deny sees, by resolving features again from the roots over the kept edges. */
export function prune(roots: readonly ResolvedPackage[], rules: PruneRules): Selection {
  const selection = new Pruning(rules).run(roots);
  selection.forEach(addRenamedDependencyFeatures);
  return selection;
}

/** cargo-deny counts `dep:key` of a renamed dependency as a feature `key`, and feature rules are written to that. */
function addRenamedDependencyFeatures(
  { features }: SelectedPackage,
  resolved: ResolvedPackage,
  selection: Selection,
): void {
  resolved.declarations.forEach(({ key, name, optional }) => {
    if (!optional || key === name || features.has(key)) return;
    const link = linkByKey(resolved, key);
    if (!link || !selection.has(link.to)) return;
    if ([...features].some((feature) => resolved.declaredFeatures.get(feature)?.includes(`dep:${key}`)))
      features.add(key);
  });
}

/** A visit enters a package or enables one of its features. */
interface PendingVisit {
  readonly of: ResolvedPackage;
  readonly feature: string | undefined;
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
  private readonly stack: PendingVisit[] = [];

  constructor(rules: PruneRules) {
    this.rules = rules;
  }

  run(roots: readonly ResolvedPackage[]): Selection {
    for (const root of roots) {
      this.visit(root);
      this.ask(root, [...root.enabledFeatures].sort());
    }
    for (let next = this.stack.pop(); next; next = this.stack.pop()) {
      const { of, feature } = next;
      const selected =
        this.selection.get(of) ?? (this.rules.excludes(of) ? undefined : selectPackage(this.selection, of));
      if (!selected) continue;
      if (feature === undefined) this.enter(of, selected);
      else if (!selected.features.has(feature)) this.enable(of, selected, feature);
    }
    return this.selection;
  }

  private visit(of: ResolvedPackage): void {
    if (!this.entered.has(of)) this.stack.push({ of, feature: undefined });
  }

  private ask(of: ResolvedPackage, features: readonly string[]): void {
    const enabled = this.selection.get(of)?.features;
    features.forEach((feature) => {
      if (!enabled?.has(feature)) this.stack.push({ of, feature });
    });
  }

  private enter(resolved: ResolvedPackage, selected: SelectedPackage): void {
    if (this.entered.has(resolved)) return;
    this.entered.add(resolved);
    resolved.links.forEach((link) => void this.follow(resolved, selected, link, undefined));
  }

  private enable(resolved: ResolvedPackage, selected: SelectedPackage, feature: string): void {
    selected.features.add(feature);
    this.visit(resolved);
    let named: Map<Link, string[]> | undefined;
    resolved.declaredFeatures.get(feature)?.forEach((text) => {
      const value = parseFeatureValue(text);
      if (value.kind === "feature") this.stack.push({ of: resolved, feature: text });
      const link = value.kind === "feature" ? undefined : linkByKey(resolved, value.key);
      if (!link) return;
      if (value.kind === "forward" && value.isWeak && !selected.links.has(link.to)) {
        getOrInsert(this.waitingWeak, link, () => []).push(value.feature);
        return;
      }
      named ??= new Map();
      const forwarded = getOrInsert(named, link, () => []);
      this.withWaiting(link, forwarded);
      if (value.kind === "forward") forwarded.push(value.feature);
    });
    if (!named) return;
    const inOrder = [...named.keys()].sort((a, b) => comparePackages(a.to, b.to));
    inOrder.forEach((link) => void this.follow(resolved, selected, link, named?.get(link)));
  }

  /** `forwarded` is given when a feature names the dependency, which admits its optional declarations. */
  private follow(from: ResolvedPackage, selected: SelectedPackage, link: Link, forwarded: string[] | undefined): void {
    const { to, declarations } = link;
    const kept = declarations.filter((each) => (forwarded || !each.optional) && this.rules.keeps(from, each));
    if (kept.length === 0) return;
    const selectedLink = selectLink(selected, to);
    this.visit(to);
    if (forwarded || this.waitingWeak.has(link)) {
      const features = this.withWaiting(link, forwarded ?? []).sort();
      this.ask(to, features);
      selectedLink.forwardedFeatures.push(...features);
    }
    if (kept.length > 1) kept.sort(compareDeclarations);
    kept.forEach((declaration) => void this.ask(to, addDeclaration(selectedLink, declaration, to)));
  }

  /** Moves the weak features that wait for the link into the list. */
  private withWaiting(link: Link, features: string[]): string[] {
    const waiting = this.waitingWeak.get(link);
    if (waiting && this.waitingWeak.delete(link)) features.push(...waiting);
    return features;
  }
}

function compareDeclarations(a: Dependency, b: Dependency): number {
  return KIND_ORDER[a.kind] - KIND_ORDER[b.kind] || Number(a.target !== undefined) - Number(b.target !== undefined);
}
