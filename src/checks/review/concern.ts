import { DAY } from "../../base/calendar.ts";
import type { Signal, SignalKind } from "../../evidence/changes/code-facts.ts";
import type { Arrival, Comparison } from "../../evidence/changes/examine.ts";
import type { Label } from "../../policy/diagnostics/diagnostic.ts";
import type { ReviewCode } from "./codes.ts";

/** A concern is what a rule holds against an arrival, before the policy gives it a level or accepts it. */
export interface Concern {
  readonly code: ReviewCode;
  readonly message: string;
  /** These follow the label in the lockfile. */
  readonly labels?: readonly Label[];
  readonly notes?: readonly string[];
  /** This is what to do before accepting the version. */
  readonly advice: string;
  /** It tells apart two concerns of one code about one arrival. */
  readonly detail?: string;
  /** No error could have come of what was not read, so this is at most a warning. */
  readonly isMinor?: boolean;
}

export interface ReviewContext {
  readonly comparison: Comparison;
  /** This is in epoch milliseconds. */
  readonly now: number;
}

export type Rule = (arrival: Arrival, setting: ReviewContext) => Concern[];

const MOST_QUOTED = 5;

export const REACHES: Readonly<Record<SignalKind, string>> = {
  network: "uses the network",
  downloader: "starts a downloader",
  credentials: "reads credentials",
  process: "starts a program",
  address: "names an address",
  home: "looks into the home directory",
  environment: "reads the whole environment",
  encoded: "decodes data",
};

export function titleOf({ name, after }: Arrival): string {
  return `${name} ${after.version}`;
}

export function days(milliseconds: number): string {
  const count = Math.max(0, Math.floor(milliseconds / DAY));
  return count === 0 ? "less than a day" : count === 1 ? "1 day" : `${count} days`;
}

/** Completes "code that ...". */
export function describeReach(signals: readonly Signal[]): string {
  const clauses = [...new Set(signals.map(({ kind }) => REACHES[kind]))];
  return [clauses.slice(0, -1).join(", "), clauses.at(-1)].filter(Boolean).join(" and ");
}

/** Only the quoted line of a file is kept, so the lines before it stand empty. */
export function quoteSignals({ name, after }: Arrival, signals: readonly Signal[]): Label[] {
  return signals.slice(0, MOST_QUOTED).map(({ kind, what, path, line, text }) => ({
    place: {
      file: { path: `${name}-${after.version}/${path}`, text: `${"\n".repeat(line - 1)}${text}\n` },
      span: { start: line - 1, end: line - 1 + text.length },
    },
    message: `${path}:${line} ${REACHES[kind]} (${what})`,
  }));
}

/** `hangs` says what a young crate would be blamed for. Without it, the missing time is a minor matter. */
export function unknownAge(name: string, hangs?: Pick<Concern, "message" | "labels">): Concern {
  return {
    code: "unknown-age",
    message: `cannot tell when ${name} was published${hangs ? `, and ${hangs.message}` : ""}`,
    labels: hangs?.labels,
    advice: "run `deny fetch` with network access, or look the crate over",
    detail: name,
    isMinor: !hangs,
  };
}
