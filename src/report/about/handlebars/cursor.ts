import { Failure } from "../../../base/failure.ts";
import type { TextFile } from "../../../base/place.ts";

const BLANKS = /[ \t\r\n]*/y;

/** A cursor is a reading position in a template. Patterns must be sticky. */
export class Cursor {
  readonly file: TextFile;
  offset = 0;

  constructor(file: TextFile) {
    this.file = file;
  }

  /** Consumes the pattern if it comes right here. */
  takeHere(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.file.text);
    if (match) this.offset = pattern.lastIndex;
    return match ?? undefined;
  }

  /** Consumes blanks, then the pattern if it comes next. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    this.takeHere(BLANKS);
    return this.takeHere(pattern);
  }

  expect(pattern: RegExp, description: string): RegExpExecArray {
    return this.take(pattern) ?? this.fail(`expected ${description}`);
  }

  fail(problem: string, start = this.offset, end = start + 1): never {
    throw new Failure(`the template is not valid Handlebars: ${problem}`, {
      place: { file: this.file, span: { start, end: Math.min(end, this.file.text.length) } },
      remedy: "correct the template; write `\\{{` for two braces that are only text",
    });
  }
}
