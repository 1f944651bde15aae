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

/** Makes the message stand alone: an advisory's title does not say which advisory or crate it is about. */
export function headlineOf({ message, advisory, subjects = [] }: Diagnostic): string {
  const crate = subjects[0]?.crate;
  if (message !== advisory?.title || !crate) return message;
  return `${advisory.id} in ${crateTitle(crate)}: ${message}`;
}
