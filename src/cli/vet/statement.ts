import { Failure } from "../../base/failure.ts";
import { readTextFile } from "../../base/files/text-file.ts";
import { safeLine, safeText } from "../../report/terminal/safe-text.ts";
import type { Console } from "./console.ts";
import { findEditor, runEditor } from "./programs.ts";

const NOTES_MARK = "# Your notes go below this line, and are kept as they are.";

export interface Statement {
  readonly text: string;
  /** What each criterion means. */
  readonly meanings: ReadonlyMap<string, string>;
  readonly notes: string | undefined;
}

/** Has the user read the criteria and sign the statement in their editor. Gives their notes. */
export async function signStatement(
  console: Console,
  statement: Statement,
  createFile: (text: string) => string,
): Promise<string | undefined> {
  const editor = await findEditor(console);
  if (editor === undefined) {
    throw new Failure("there is no terminal in which to confirm the audit", {
      remedy: "pass --accept-all, or set EDITOR",
    });
  }
  const path = createFile(formOf(statement));
  const code = await runEditor(console.environment, editor, path);
  const [head = "", ...rest] = readTextFile(path).text.replaceAll("\r\n", "\n").split(NOTES_MARK);
  const written = head.replace(/^#.*/gm, "").trim();
  const signature = safeLine(statement.text);
  if (code !== 0 || !written.startsWith(signature)) {
    throw new Failure(code === 0 ? "the statement was not uncommented" : `${editor} failed`, {
      remedy: "run the command again, and remove the # before the statement",
    });
  }
  const notes = [written.slice(signature.length), ...rest].join("\n").replace(/^\n+/, "").trimEnd();
  return notes.includes("\n") ? `${notes}\n` : notes || undefined;
}

function formOf({ text, meanings, notes = "" }: Statement): string {
  const sections = [...meanings].map(([name, meaning]) => `${name}:\n${meaning.trimEnd().replace(/^/gm, "  ")}\n`);
  const preamble = ["Read what you are about to vouch for.\n", ...sections, "To agree, uncomment this statement:"];
  return `${safeText(preamble.join("\n")).replace(/^/gm, "# ")}\n\n# ${safeLine(text)}\n\n${NOTES_MARK}\n${notes}\n`;
}
