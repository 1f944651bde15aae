import { join } from "node:path";
import type { Environment } from "../environment.ts";
import { readTextFileIfPresent } from "../files/text-file.ts";

export interface GitSetting {
  /** `section.subsection.name`, with the section and the name in lower case. */
  readonly key: string;
  readonly value: string;
}

/** The user's own git settings, which Cargo also follows; a later one wins. */
export function userGitSettings({ variables, home }: Environment): GitSetting[] {
  const paths = variables.GIT_CONFIG_GLOBAL
    ? [variables.GIT_CONFIG_GLOBAL]
    : [join(variables.XDG_CONFIG_HOME || join(home, ".config"), "git", "config"), join(home, ".gitconfig")];
  const settings = paths.flatMap((path) => parseGitConfig(readTextFileIfPresent(path)?.text ?? ""));
  for (let index = 0; index < Number(variables.GIT_CONFIG_COUNT); index++) {
    const [key, value] = [variables[`GIT_CONFIG_KEY_${index}`], variables[`GIT_CONFIG_VALUE_${index}`]];
    if (key === undefined || value === undefined) break;
    settings.push({ key: key.replace(/^[^.]+|[^.]+$/g, (part) => part.toLowerCase()), value });
  }
  return settings;
}

/** Reads the syntax of `.gitconfig` and `.gitmodules`. */
export function parseGitConfig(text: string): GitSetting[] {
  const settings: GitSetting[] = [];
  let prefix = "";
  for (const line of text.replace(/\\\r?\n/g, "").split(/\r?\n/)) {
    const [header = "", section, subsection] = /^\s*\[([\w.-]+)(?:\s+"((?:[^"\\]|\\.)*)")?\]/.exec(line) ?? [];
    if (section) prefix = `${section.toLowerCase()}.${subsection === undefined ? "" : `${unquote(subsection)}.`}`;
    const [, name, rest = ""] = /^\s*([a-z][\w-]*)\s*=(.*)/i.exec(line.slice(header.length)) ?? [];
    const [written = ""] = /^(?:[^"#;\\]|\\.|"(?:[^"\\]|\\.)*")*/.exec(rest) ?? [];
    if (name) settings.push({ key: prefix + name.toLowerCase(), value: unquote(written.trim()) });
  }
  return settings;
}

function unquote(text: string): string {
  return text.replace(/\\(.)|"/g, "$1");
}

/** Applies `url.BASE.insteadOf`: the longest matching prefix wins. */
export function rewriteGitUrl(url: string, settings: readonly GitSetting[]): string {
  const [rule] = settings
    .filter(({ key, value }) => /^url\..*\.insteadof$/.test(key) && url.startsWith(value))
    .sort((a, b) => b.value.length - a.value.length);
  return rule ? rule.key.slice("url.".length, -".insteadof".length) + url.slice(rule.value.length) : url;
}
