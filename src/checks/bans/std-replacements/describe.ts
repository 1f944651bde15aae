import type { Api, Replacements, StdReplacement } from "./format.ts";

/** A Markdown list with a line for each item of the crate. */
export function describeReplacements(crateName: string, { stable, unstable, unavailable }: Replacements): string {
  const original = ({ name }: Api): string => `\`${crateName.replaceAll("-", "_")}::${name}\``;
  const line = (replacement: StdReplacement, when: string): string => {
    const { standard, note } = replacement;
    return `- ${original(replacement.original)}: [\`${standard.name}\`](${standard.url}), ${when}${note && `. ${note}`}`;
  };
  return [
    ...stable.map((replacement) => line(replacement, `since Rust 1.${replacement.since}`)),
    ...unstable.map((replacement) => line(replacement, "not yet stable")),
    ...unavailable.map((api) => `- ${original(api)}: no replacement`),
  ].join("\n");
}
