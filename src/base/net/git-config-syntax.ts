export interface GitSetting {
  /** The key is `section.subsection.name`, with the section and the name in lower case. */
  readonly key: string;
  readonly value: string;
}

const HEADER = /\[([\w.-]+)(?:[ \t]+"((?:[^"\\\n]|\\.)*)")?\]/y;
const NAME = /([a-z][a-z0-9-]*)[ \t]*(=?)/iy;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", b: "\b", "\n": "" };

/** Reads the syntax of `.gitconfig` and `.gitmodules`. A line that is not understood is passed over. */
export function parseGitConfig(written: string): GitSetting[] {
  const text = `${written.replaceAll("\r\n", "\n")}\n`;
  const settings: GitSetting[] = [];
  let prefix = "";
  for (let at = 0; at < text.length; ) {
    const [header, section = "", subsection] = matchAt(HEADER, text, at) ?? [];
    const [assignment = "", name, sign] = matchAt(NAME, text, at) ?? [];
    if (header) {
      prefix = `${section.toLowerCase()}.${subsection === undefined ? "" : `${subsection.replace(/\\(.)/g, "$1")}.`}`;
      at += header.length;
    } else if (name) {
      const { value, end } = readValue(text, at + assignment.length);
      settings.push({ key: prefix + name.toLowerCase(), value: sign ? value : "true" });
      at = end;
    } else {
      at = /\s/.test(text.charAt(at)) ? at + 1 : text.indexOf("\n", at);
    }
  }
  return settings;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Blanks count only inside the value or inside quotes, and a backslash at a line's end continues it. */
function readValue(text: string, start: number): { value: string; end: number } {
  let [value, blanks, isQuoted, end] = ["", "", false, start];
  for (; end < text.length && text.charAt(end) !== "\n"; end++) {
    const character = text.charAt(end);
    if (!isQuoted && (character === "#" || character === ";")) break;
    if (!isQuoted && " \t\r".includes(character)) {
      if (value !== "") blanks += character;
      continue;
    }
    value += blanks;
    blanks = "";
    if (character === '"') isQuoted = !isQuoted;
    else if (character !== "\\") value += character;
    else value += ESCAPES[text.charAt(++end)] ?? text.charAt(end);
  }
  return { value, end };
}
