/** Collects output, and indents the lines of a partial that was indented where it is used. */
export class Writer {
  private parts: string[] = [];
  private writes = 0;
  private indent = "";
  private isAtLineStart = false;
  private owesIndent = false;

  write(text: string): void {
    if (text === "") return;
    if (this.owesIndent && !/^[\r\n]/.test(text)) this.parts.push(this.indent);
    this.parts.push(this.indent ? text.replace(/\n(?!$)/g, `\n${this.indent}`) : text);
    this.writes++;
    this.isAtLineStart = text.endsWith("\n") || text.endsWith("\r");
    this.owesIndent = this.isAtLineStart;
  }

  /** Writes what handlebars-rust never indents: JSON, the result of a comparison and the body of a partial block. */
  writeVerbatim(text: string): void {
    this.parts.push(text);
  }

  inBlock(isAlone: boolean, action: () => void): void {
    this.owing(this.owesIndent || (isAlone && this.isAtLineStart), action);
  }

  inPartial(isAlone: boolean, indent: string, action: () => void): void {
    this.owing(isAlone && (this.isAtLineStart || indent !== ""), action);
  }

  indented(indent: string, action: () => void): void {
    const outer = this.indent;
    this.indent += indent;
    action();
    this.indent = outer;
  }

  /** Returns what the action writes, in place of adding it to the output. */
  capture(action: () => void): string {
    const outer = this.parts;
    this.parts = [];
    action();
    const text = this.parts.join("");
    this.parts = outer;
    return text;
  }

  private owing(owesIndent: boolean, action: () => void): void {
    const [owedBefore, writesBefore] = [this.owesIndent, this.writes];
    this.owesIndent = owesIndent;
    action();
    if (this.writes === writesBefore) this.owesIndent = owedBefore;
  }
}
