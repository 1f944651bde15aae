import type { CommandOutline, ValueFlag } from "./outline.ts";

export function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''").replaceAll("\n", " ")}'`;
}

/** Writes the arms of a `case` on "COMMAND FLAG". Flags that complete alike share one. */
export function valueArms(outlines: readonly CommandOutline[], action: (flag: ValueFlag) => string): string {
  const patterns = new Map<string, string[]>();
  for (const { path, valueFlags } of outlines) {
    for (const flag of valueFlags) {
      const body = action(flag);
      patterns.set(body, [...(patterns.get(body) ?? []), ...flag.names.map((name) => quoted(`${path} ${name}`))]);
    }
  }
  return [...patterns].map(([body, names]) => `    ${names.join("|")})\n      ${body} ;;`).join("\n");
}

/** Writes the body of a loop over the words. It leaves the command in `$at`, and a flag awaiting a value in `$flag`. */
export function followWord(outlines: readonly CommandOutline[]): string {
  return `    if [[ -n $flag ]]; then
      [[ $word == "=" ]] || flag=
      continue
    fi
    case "$at $word" in
    ${outlines.map(({ path }) => quoted(path)).join("|")})
      at="$at $word" ;;
${valueArms(outlines, () => "flag=$word")}
    esac`;
}
