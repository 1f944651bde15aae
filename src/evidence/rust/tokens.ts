export interface Token {
  /** A keyword is a name. A mark is one character, or `::`. Characters, numbers and lifetimes are `other`. */
  readonly kind: "name" | "string" | "mark" | "other";
  /** Syntax is matched against this: a raw identifier keeps its `r#`, and every string is `"`. */
  readonly text: string;
  /** This is a name without `r#`, or what a string holds once its escapes are read. */
  readonly value: string;
  readonly line: number;
}

/** A range holds the tokens from `start` up to, but without, `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Drops the nested stretches that have ended before a token, and returns the one that it stands in. */
export function innermost<T extends Pick<Range, "end">>(open: T[], index: number): T | undefined {
  while ((open.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= index) open.pop();
  return open.at(-1);
}

const CLOSERS: ReadonlyMap<string, string> = new Map([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
]);

/** Holds a file's tokens, with their brackets paired so that a group is passed in one step. */
export class Tokens {
  readonly all: readonly Token[];
  /** The first bracket that has no partner stands on this line. */
  readonly unpairedLine: number | undefined;
  private readonly ends: Int32Array;
  private readonly parents: Int32Array;

  constructor(all: readonly Token[]) {
    this.all = all;
    this.ends = new Int32Array(all.length);
    this.parents = new Int32Array(all.length);
    let open = -1;
    let unpaired: number | undefined;
    all.forEach(({ kind, text, line }, index) => {
      this.ends[index] = index + 1;
      this.parents[index] = open;
      if (kind !== "mark") return;
      if (CLOSERS.has(text)) open = index;
      else if (!")]}".includes(text)) return;
      else if (CLOSERS.get(this.text(open)) !== text) unpaired ??= line;
      else {
        this.ends[open] = index + 1;
        open = this.parent(open);
      }
    });
    this.unpairedLine = unpaired ?? all[open]?.line;
  }

  /** The text is empty outside the file. */
  text(index: number): string {
    return this.all[index]?.text ?? "";
  }

  name(index: number): string | undefined {
    const token = this.all[index];
    return token?.kind === "name" ? token.value : undefined;
  }

  line(index: number): number {
    return this.all[index]?.line ?? 1;
  }

  opens(index: number): boolean {
    return CLOSERS.has(this.text(index));
  }

  /** Returns where the next token of the same depth stands. */
  after(index: number): number {
    return this.ends[index] ?? index + 1;
  }

  /** Returns the bracket that opens the group around a token, or -1. */
  parent(index: number): number {
    return this.parents[index] ?? -1;
  }

  inside(open: number): Range {
    return { start: open + 1, end: Math.max(open + 1, this.after(open) - 1) };
  }

  /** Tells whether the token is the name in `name!(...)`, with any kind of bracket. */
  isMacroCall(index: number): boolean {
    return this.text(index + 1) === "!" && this.opens(index + 2) && this.name(index) !== undefined;
  }

  /** Finds the first of `stops` at the depth of `start`, or else the end of the group, or `limit`. */
  find(start: number, stops: readonly string[], limit = Number.POSITIVE_INFINITY): number {
    const parent = this.parent(start);
    const end = Math.min(limit, parent < 0 ? this.all.length : this.inside(parent).end);
    let index = start;
    while (index < end && !stops.includes(this.text(index))) index = this.after(index);
    return index;
  }

  /** Returns what stands between the commas of a group. */
  items(open: number): Range[] {
    const items: Range[] = [];
    for (let { start, end } = this.inside(open); start < end; ) {
      const comma = this.find(start, [","], end);
      items.push({ start, end: comma });
      start = comma + 1;
    }
    return items;
  }

  /** Leaves out what `endOfOmitted` marks: it returns where a stretch that begins at the index ends. */
  without(endOfOmitted: (index: number) => number | undefined): Tokens {
    const kept: Token[] = [];
    let resume = 0;
    this.all.forEach((token, index) => {
      if (index >= resume) resume = endOfOmitted(index) ?? index;
      if (index >= resume) kept.push(token);
    });
    return kept.length === this.all.length ? this : new Tokens(kept);
  }
}
