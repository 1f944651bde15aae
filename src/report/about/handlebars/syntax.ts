import type { SpanPlace } from "../../../base/place.ts";

export interface ValuePath {
  readonly kind: "path";
  /** This is the path as written, which is also how a helper is named. */
  readonly text: string;
  /** `@root.x` starts at the top; `@index` names a loop variable. */
  readonly base: "context" | "root" | "variable";
  /** This counts the `../`. */
  readonly levelsUp: number;
  readonly keys: readonly string[];
}

export interface Call {
  readonly kind: "call";
  readonly callee: ValuePath | Call;
  readonly positional: readonly Argument[];
  readonly named: ReadonlyMap<string, Argument>;
  /** These are the names in `as |value key|`. */
  readonly aliases: readonly string[];
}

export type Argument = ValuePath | Call | { readonly kind: "literal"; readonly value: unknown };

export interface Statement {
  readonly kind: "escaped" | "unescaped" | "block" | "partial" | "decorator";
  readonly call: Call;
  readonly place: SpanPlace;
  /** It is true if the tag had its line to itself. */
  readonly isAlone: boolean;
  /** Each line of a partial gets the blanks that stood before its tag. */
  readonly indent: string;
  readonly body?: Template | undefined;
  /** This follows `{{else}}`. */
  readonly otherwise?: Template | undefined;
}

export type Template = readonly (string | Statement)[];
