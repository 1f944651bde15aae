import { type CommandOutline, valueFlagPaths, type Word } from "./outline.ts";

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&").replaceAll("\n", " ")}'`;
}

function flagRule({ text, description }: Word, { valueFlags }: CommandOutline): string {
  const name = text.startsWith("--") ? `-l ${text.slice(2)}` : `-s ${text.slice(1)}`;
  const value = valueFlags.find(({ names }) => names.includes(text));
  const argument = value && (value.takesPath ? " -r -F" : ` -x -a ${quoted(value.choices.join(" "))}`);
  return `${name}${argument ?? ""} -d ${quoted(description)}`;
}

function rulesOf(outline: CommandOutline): string[] {
  const rules = [
    ...outline.flags.map((flag) => flagRule(flag, outline)),
    ...outline.words.map(({ text, description }) => `-a ${quoted(text)} -d ${quoted(description)}`),
    ...(outline.takesPath ? ["-F"] : []),
  ];
  return rules.map((rule) => `complete -c deny -n ${quoted(`__deny_is_at ${outline.path}`)} ${rule}`);
}

export function fishScript(outlines: readonly CommandOutline[]): string {
  return `function __deny_is_at
    set -l at deny
    set -l awaits_value false
    for word in (commandline -opc)[2..]
        if test $awaits_value = true
            set awaits_value false
        else if contains -- "$at $word" ${outlines.map(({ path }) => quoted(path)).join(" ")}
            set at "$at $word"
        else if contains -- "$at $word" ${valueFlagPaths(outlines).map(quoted).join(" ")}
            set awaits_value true
        end
    end
    test "$at" = "$argv"
end
complete -c deny -f
${outlines.flatMap(rulesOf).join("\n")}
`;
}
