import { isCratesIo } from "../../project/cargo/source.ts";
import type { Crate, FeatureNode } from "../../project/graph/crate.ts";
import { morePaths } from "../human/paths.ts";
import { kindPrefix, treeLines } from "../human/tree.ts";
import { featuresUpTo, inclusionTree } from "../inclusion/tree.ts";
import { safeLine } from "../terminal/safe-text.ts";
import type { Styles } from "../terminal/styles.ts";
import { crateTitle, someOf } from "../wording.ts";
import type { Explanation, Step } from "./explanation.ts";

export interface WhyView {
  readonly styles: Styles;
  readonly allPaths: boolean;
}

const SHOWN_DEPENDENTS = 10;
const SHOWN_NAMES = 4;

function listed(names: readonly string[], { allPaths }: WhyView): string {
  return someOf(names, allPaths ? Infinity : SHOWN_NAMES);
}

function conditionsOf({ edge, switches }: Step, view: WhyView): string[] {
  const { target } = edge.declaration;
  const features = switches.map((chain) => chain.join(" ← "));
  return [
    ...(target === undefined ? [] : [`on ${target}`]),
    ...(features.length > 0 ? [`by ${edge.from.name}'s feature ${listed(features, view)}`] : []),
  ];
}

function annotated(title: string, details: readonly string[], { styles }: WhyView): string {
  return details.length > 0 ? `${safeLine(title)}  ${styles.faint(safeLine(details.join("; ")))}` : safeLine(title);
}

function pathLines(steps: readonly Step[], view: WhyView): string[] {
  const lines = steps.map((step) => {
    const { to, kind } = step.edge;
    return annotated(`  → ${kindPrefix(kind)}${crateTitle(to)}`, conditionsOf(step, view), view);
  });
  return [safeLine(steps[0]?.edge.from.name ?? ""), ...lines];
}

function pathSection({ crate, paths, pathCount }: Explanation, view: WhyView): string[] {
  if (view.allPaths) return treeLines(inclusionTree({ crate }, featuresUpTo(0)));
  const left = pathCount - paths.length;
  const rest = left > 0 ? [view.styles.faint(`and ${morePaths(left)} (--all-paths shows them)`)] : [];
  return [...paths.flatMap((steps) => pathLines(steps, view)), ...rest];
}

function dependentSection({ dependents }: Explanation, view: WhyView): string[] {
  const shown = view.allPaths ? dependents : dependents.slice(0, SHOWN_DEPENDENTS);
  const lines = shown.map((step) => {
    const { from, kind, declaration } = step.edge;
    const wish = declaration.requirement === undefined ? [] : [`requires ${declaration.requirement}`];
    return annotated(kindPrefix(kind) + crateTitle(from), [...wish, ...conditionsOf(step, view)], view);
  });
  const left = dependents.length - shown.length;
  return left > 0 ? [...lines, view.styles.faint(`and ${left} more`)] : lines;
}

function enablerName({ crate, feature }: FeatureNode, owner: Crate): string {
  if (feature === undefined) return crate.name;
  return crate === owner ? `its feature ${feature}` : `${crate.name}/${feature}`;
}

function featureSection({ crate, features }: Explanation, view: WhyView): string[] {
  const width = features.reduce((widest, { name }) => Math.max(widest, name.length), 0);
  return features.map(({ name, enablers }) => {
    const names = enablers.map((node) => enablerName(node, crate));
    return annotated(
      name.padEnd(width),
      [`from ${names.length > 0 ? listed(names, view) : "the feature selection"}`],
      view,
    );
  });
}

function originOf({ isMember, source }: Crate): string {
  if (source.kind === "path") return isMember ? "a workspace member" : `from ${source.directory}`;
  return `from ${isCratesIo(source) ? "crates.io" : source.id}`;
}

export function explanationText(explanation: Explanation, view: WhyView): string {
  const { crate } = explanation;
  const { strong, help } = view.styles;
  const sections = Object.entries({
    Paths: pathSection(explanation, view),
    "Direct dependents": dependentSection(explanation, view),
    "Enabled features": featureSection(explanation, view),
  }).filter(([, lines]) => lines.length > 0);
  const body = sections.map(([title, lines]) => `\n${help(title)}\n${lines.map((line) => `  ${line}\n`).join("")}`);
  return `${strong(safeLine(crateTitle(crate)))}, ${safeLine(originOf(crate))}\n${body.join("")}`;
}
