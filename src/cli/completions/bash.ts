import type { CommandOutline, ValueFlag, Word } from "./outline.ts";
import { followWord, quoted, valueArms } from "./posix.ts";

function listOf(words: readonly Word[]): string {
  return quoted(words.map(({ text }) => text).join(" "));
}

function valueAction({ choices, takesPath }: ValueFlag): string {
  return takesPath ? "files=1" : `choices=${quoted(choices.join(" "))}`;
}

function commandArm({ path, flags, words, takesPath }: CommandOutline): string {
  return `    ${quoted(`${path} `)})\n      flags=${listOf(flags)} choices=${listOf(words)}${takesPath ? " files=1" : ""} ;;`;
}

export function bashScript(outlines: readonly CommandOutline[]): string {
  return `_deny() {
  local at=deny flag= flags= choices= files= word current=\${COMP_WORDS[COMP_CWORD]#=}
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
${followWord(outlines)}
  done
  case "$at $flag" in
${outlines.map(commandArm).join("\n")}
${valueArms(outlines, valueAction)}
  esac
  if [[ $current == -* || -z $choices$files ]]; then choices=$flags files=; fi
  COMPREPLY=($(compgen -W "$choices" -- "$current"))
  if [[ -n $files ]]; then
    compopt -o filenames 2>/dev/null
    while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
  fi
}
complete -F _deny deny
`;
}
