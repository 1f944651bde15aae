import type { Crate } from "../graph/crate.ts";

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function crateTitle({ name, version }: Crate): string {
  return `${name} v${version}`;
}
