import { isUtf8 } from "node:buffer";

/** The text of a license file: UTF-16 by its byte order mark, else UTF-8, else the usual legacy encoding. */
export function decodeLeniently(content: Buffer): string {
  const mark = content.toString("hex", 0, 2);
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[mark] ?? (isUtf8(content) ? "utf-8" : "windows-1252");
  return new TextDecoder(encoding).decode(content);
}
