/**
 * Lists the names on a Rust symbol's path, without generic arguments. A method of `<Type as Trait>` gives the type's path,
 * the trait's and then the method. Other symbols give undefined, as do the few forms that no advisory names.
 */
export function namesInSymbol(symbol: string): string[] | undefined {
  if (symbol.startsWith("_ZN")) return legacyNames(symbol);
  try {
    return symbol.startsWith("_R") ? new Version0Reader(symbol.slice(2)).path(true) : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function legacyNames(symbol: string): string[] | undefined {
  const segments: string[] = [];
  for (let at = 3; symbol[at] !== "E"; ) {
    const digits = /^[1-9]\d*/.exec(symbol.slice(at, at + 6))?.[0];
    if (digits === undefined) return undefined;
    at += digits.length + Number(digits);
    segments.push(symbol.slice(at - Number(digits), at));
  }
  if (/^h[0-9a-f]{16}$/.test(segments.at(-1) ?? "")) segments.pop();
  return segments.flatMap((segment) => {
    const text = segment
      .replace(/^_?\$LT\$/, "")
      .replaceAll("$LT$", "<")
      .replaceAll("$GT$", ">")
      .replace(/\$\w+\$/g, " ");
    return (withoutArguments(text).match(/\w+/g) ?? []).filter(
      (name) => name !== "as" && name !== "impl" && name !== "for",
    );
  });
}

/** Drops all that stands in angle brackets. */
export function withoutArguments(text: string): string {
  let depth = 0;
  return text.replace(/[<>]|[^<>]+/g, (part) => {
    depth = Math.max(0, depth + Number(part === "<") - Number(part === ">"));
    return depth === 0 && part !== ">" ? part : "";
  });
}

/** Back references can make a short symbol stand for an endless path. */
const MOST_STEPS = 1000;

/** Reads Rust's v0 mangling by its grammar in the rustc book, and throws a `SyntaxError` at what it does not know. */
class Version0Reader {
  private readonly text: string;
  private at = 0;
  private steps = 0;

  constructor(text: string) {
    this.text = text;
  }

  /** Nothing after the outermost path matters, so its generic arguments are not read. */
  path(isOutermost = false): string[] {
    const tag = this.take(/[CNMXYIB]/y);
    if (tag === "C") return [this.identifier()];
    if (tag === "B") return this.backReference(() => this.path());
    if (tag === "N") return this.take(/[a-zA-Z]/y) ? [...this.path(), this.identifier()] : [];
    if (tag === "I") {
      const names = this.path();
      if (!isOutermost) this.typesUntilEnd();
      return names;
    }
    if (tag !== "Y") this.skipImplPath();
    return tag === "M" ? this.type() : [...this.type(), ...this.path()];
  }

  private skipImplPath(): void {
    this.take(/(?:s[0-9a-zA-Z]*_)?/y);
    this.path();
  }

  private type(): string[] {
    // The tags stand for basic types, lifetimes and plain constants, then references, pointers, slices, arrays and tuples.
    const tag = this.take(/(?:[a-z]|L[0-9a-zA-Z]*_|[RQ](?:L[0-9a-zA-Z]*_)?|[POSATKB])?/y)[0];
    if (tag === undefined) return this.path();
    if (tag === "B") return this.backReference(() => this.type());
    const names = "RQPOSA".includes(tag) ? this.type() : [];
    if (tag === "A" || tag === "K") this.take(/p|B[0-9a-zA-Z]*_|[a-z]n?[0-9a-f]*_/y);
    if (tag === "T") this.typesUntilEnd();
    return names;
  }

  private typesUntilEnd(): void {
    while (!this.take(/E?/y)) this.type();
  }

  private identifier(): string {
    this.take(/(?:s[0-9a-zA-Z]*_)?u?/y);
    const length = Number(this.take(/0|[1-9]\d*/y));
    this.take(/_?/y);
    this.at += length;
    return this.text.slice(this.at - length, this.at);
  }

  private backReference(read: () => string[]): string[] {
    const digits = [...this.take(/[0-9a-zA-Z]*_/y).slice(0, -1)];
    const value = digits.reduce(
      (sum, digit) => sum * 62 + Number.parseInt(digit, 36) + (/[A-Z]/.test(digit) ? 26 : 0),
      0,
    );
    const resume = this.at;
    this.at = digits.length === 0 ? 0 : value + 1;
    const names = read();
    this.at = resume;
    return names;
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    if (found === undefined || ++this.steps > MOST_STEPS) throw new SyntaxError("not a known form of symbol");
    this.at += found.length;
    return found;
  }
}
