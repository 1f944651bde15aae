import type { SpanPlace } from "../../../base/place.ts";

export interface Path {
  readonly kind: "path";
  /** As written, which is also how a helper is named. */
  readonly text: string;
  /** `@root.x` starts at the top; `@index` names a loop variable. */
  readonly base: "context" | "root" | "variable";
  /** The number of `../`. */
  readonly levelsUp: number;
  readonly keys: readonly string[];
}

export interface Call {
  readonly kind: "call";
  readonly callee: Path | Call;
  readonly positional: readonly Argument[];
  readonly named: ReadonlyMap<string, Argument>;
  /** The names in `as |value key|`. */
  readonly aliases: readonly string[];
}

export type Argument = Path | Call | { readonly kind: "literal"; readonly value: unknown };

export interface Statement {
  readonly kind: "escaped" | "unescaped" | "block" | "partial" | "decorator";
  readonly call: Call;
  readonly place: SpanPlace;
  /** Whether the tag had its line to itself. */
  readonly isAlone: boolean;
  /** The blanks before a partial, which each of its lines gets. */
  readonly indent: string;
  readonly body?: Template | undefined;
  /** What follows `{{else}}`. */
  readonly otherwise?: Template | undefined;
}

export type Template = readonly (string | Statement)[];
