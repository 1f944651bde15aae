import type { Diagnostic } from "../policy/diagnostics/diagnostic.ts";
import type { Crate } from "../project/graph/crate.ts";

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function crateTitle({ name, version }: Crate): string {
  return `${name} v${version}`;
}

/** Joins the first few names, and says how many more there are. */
export function someOf(names: readonly string[], limit: number): string {
  const left = names.length - limit;
  return left > 1 ? `${names.slice(0, limit).join(", ")} and ${left} more` : names.join(", ");
}

export function workspaceTitle(name: string): string {
  return name === "." ? "the workspace at the top" : `the workspace ${name}`;
}

const MOST_WORKSPACES = 6;

/** Gives ` (in fuzz, tools)` for a finding of a run over all workspaces, and otherwise nothing. */
export function whereOf({ workspaces, check }: Diagnostic): string {
  return workspaces && check ? ` (in ${someOf(workspaces.map(shortWorkspaceTitle), MOST_WORKSPACES)})` : "";
}

export function shortWorkspaceTitle(name: string): string {
  return name === "." ? "the top workspace" : name;
}

/** Makes the message stand alone: an advisory's title does not say which advisory or crate it is about. */
export function headlineOf(diagnostic: Diagnostic, where = whereOf(diagnostic)): string {
  const { message, advisory, subjects = [] } = diagnostic;
  const crate = subjects[0]?.crate;
  if (message !== advisory?.title || !crate) return message + where;
  return `${advisory.id} in ${crateTitle(crate)}: ${message}${where}`;
}

/** Breaks plain text of any number of lines at blanks. It counts characters, not a terminal's cells. */
export function wrapProse(text: string, width: number): string {
  return text.replace(new RegExp(`(?=.{${width + 1}})(.{1,${width}}) `, "g"), "$1\n");
}
