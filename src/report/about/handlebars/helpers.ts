import type { Environment, LogLevel } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import {
  compare,
  display,
  enter,
  entriesOf,
  fieldOf,
  isEqual,
  isTruthy,
  prettyJson,
  sizeOf,
  type TemplateScope,
} from "./values.ts";

export interface Invocation {
  readonly values: readonly unknown[];
  readonly named: ReadonlyMap<string, unknown>;
  readonly aliases: readonly string[];
  readonly scope: TemplateScope;
  readonly log: Environment["log"];
  body(scope: TemplateScope): void;
  otherwise(): void;
}

/** A `test` chooses a branch when it is a block, a `value` is escaped, `verbatim` text is not. */
export type Helper = { readonly arity: number } & (
  | { readonly kind: "test" | "value" | "verbatim"; compute(values: readonly unknown[]): unknown }
  | { readonly kind: "block"; run(invocation: Invocation): void }
);

const LOG_LEVELS: readonly LogLevel[] = ["error", "warn", "info", "debug", "trace"];

export const HELPERS: Readonly<Record<string, Helper>> = {
  if: { kind: "block", arity: 1, run: (invocation) => branch(invocation, holds(invocation)) },
  unless: { kind: "block", arity: 1, run: (invocation) => branch(invocation, !holds(invocation)) },
  each: { kind: "block", arity: 1, run: each },
  with: { kind: "block", arity: 1, run: within },
  raw: { kind: "block", arity: 0, run: (invocation) => branch(invocation, true) },
  log: { kind: "block", arity: 0, run: logValues },
  eq: { kind: "test", arity: 2, compute: ([a, b]) => isEqual(a, b) },
  ne: { kind: "test", arity: 2, compute: ([a, b]) => !isEqual(a, b) },
  gt: { kind: "test", arity: 2, compute: ([a, b]) => compare(a, b) > 0 },
  gte: { kind: "test", arity: 2, compute: ([a, b]) => compare(a, b) >= 0 },
  lt: { kind: "test", arity: 2, compute: ([a, b]) => compare(a, b) < 0 },
  lte: { kind: "test", arity: 2, compute: ([a, b]) => compare(a, b) <= 0 },
  and: { kind: "test", arity: 0, compute: (values) => values.every(isTruthy) },
  or: { kind: "test", arity: 0, compute: (values) => values.some(isTruthy) },
  not: { kind: "test", arity: 1, compute: ([value]) => !isTruthy(value) },
  len: { kind: "value", arity: 1, compute: ([value]) => sizeOf(value) },
  lookup: { kind: "value", arity: 2, compute: ([collection, key]) => lookUp(collection, key) },
  json: { kind: "verbatim", arity: 1, compute: ([value]) => prettyJson(value) },
};

function holds({ values: [value], named }: Invocation): boolean {
  return isTruthy(value) || (value === 0 && named.get("includeZero") === true);
}

function branch(invocation: Invocation, isTaken: boolean): void {
  if (isTaken) invocation.body(invocation.scope);
  else invocation.otherwise();
}

function each({ values, aliases, scope, body, otherwise }: Invocation): void {
  const entries = entriesOf(values[0]);
  if (entries.length === 0) otherwise();
  entries.forEach(([key, item], index) => {
    const variables = {
      index,
      first: index === 0,
      last: index === entries.length - 1,
      key: typeof key === "string" ? key : undefined,
    };
    body(enter(scope, item, { variables, aliases: bind(aliases, [item, key]) }));
  });
}

function within({ values: [value], aliases, scope, body, otherwise }: Invocation): void {
  if (isTruthy(value)) body(enter(scope, value, { aliases: bind(aliases, [value]) }));
  else otherwise();
}

function bind(names: readonly string[], values: readonly unknown[]): Map<string, unknown> {
  return new Map(names.map((name, index) => [name, values[index]]));
}

function lookUp(collection: unknown, key: unknown): unknown {
  if (typeof key === "string") return fieldOf(collection, key);
  return Array.isArray(collection) && typeof key === "number" ? collection[key] : undefined;
}

function logValues({ values, named, log }: Invocation): void {
  const wanted = display(named.get("level") ?? "info").toLowerCase();
  const level = LOG_LEVELS.find((known) => known === wanted);
  if (!level) throw new Failure(`'${wanted}' is not a log level`, { remedy: `use one of ${LOG_LEVELS.join(", ")}` });
  log(level, values.map(display).join(", "));
}
