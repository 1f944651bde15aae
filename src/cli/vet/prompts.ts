import { createInterface } from "node:readline/promises";
import { Failure } from "../../base/failure.ts";
import { readTextFile } from "../../base/files/read.ts";
import type { AuditStatement, Prompts } from "../../jobs/vet/reviewer.ts";
import { safeLine, safeText } from "../../report/terminal/safe-text.ts";
import type { Console } from "./console.ts";
import { findEditor, runEditor } from "./programs.ts";

const NOTES_MARK = "# Your notes go below this line, and are kept as they are.";

export async function ask(question: string): Promise<string> {
  const lines = createInterface({ input: process.stdin, output: process.stdout });
  try {
    const closed = new Promise<undefined>((resolve) => lines.once("close", () => resolve(undefined)));
    const answer = await Promise.race([lines.question(question).catch(() => undefined), closed]);
    if (answer === undefined) throw new Failure("stopped without an answer; nothing was changed");
    return answer.trim();
  } finally {
    lines.close();
  }
}

export function promptsOf(console: Console): Prompts {
  return {
    amendCriteria: (title, all, guess) => amendCriteria(console, title, all, new Set(guess)),
    sign: (statement, createFile) => signStatement(console, statement, createFile),
  };
}

async function amendCriteria(
  console: Console,
  title: string,
  all: readonly string[],
  chosen: Set<string>,
): Promise<string[]> {
  while (console.isInteractive) {
    const menu = all.map((name, index) => `  ${index + 1}. [${chosen.has(name) ? "x" : " "}] ${name}`);
    console.print(...[`Criteria for ${title}:`, ...menu].map(safeLine));
    const answer = await ask("A number switches one on or off, Enter accepts: ");
    if (answer === "") break;
    const name = all[Number(answer) - 1];
    if (name !== undefined && !chosen.delete(name)) chosen.add(name);
  }
  return [...chosen];
}

async function signStatement(
  console: Console,
  statement: AuditStatement,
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

function formOf({ text, meanings, notes = "" }: AuditStatement): string {
  const sections = [...meanings].map(([name, meaning]) => `${name}:\n${meaning.trimEnd().replace(/^/gm, "  ")}\n`);
  const preamble = ["Read what you are about to vouch for.\n", ...sections, "To agree, uncomment this statement:"];
  return `${safeText(preamble.join("\n")).replace(/^/gm, "# ")}\n\n# ${safeLine(text)}\n\n${NOTES_MARK}\n${notes}\n`;
}
