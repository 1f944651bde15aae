import type { CommandOutline, ValueFlag, Word } from "./outline.ts";
import { followWord, quoted, valueArms } from "./posix.ts";

function arrayOf(words: readonly Word[]): string {
  return `(${words.map(({ text, description }) => quoted(description ? `${text}:${description}` : text)).join(" ")})`;
}

function valueAction({ choices, takesPath }: ValueFlag): string {
  return takesPath ? "files=1" : `choices=(${choices.map(quoted).join(" ")})`;
}

function commandArm({ path, flags, words, takesPath }: CommandOutline): string {
  return `    ${quoted(`${path} `)})\n      flags=${arrayOf(flags)} choices=${arrayOf(words)}${takesPath ? " files=1" : ""} ;;`;
}

export function zshScript(outlines: readonly CommandOutline[]): string {
  return `#compdef deny
_deny() {
  local at=deny flag= files= word
  local -a flags choices
  for word in "\${(@)words[2,CURRENT-1]}"; do
${followWord(outlines)}
  done
  if [[ $PREFIX == --*=* ]]; then
    flag=\${PREFIX%%=*}
    compset -P 1 '*='
  fi
  case "$at $flag" in
${outlines.map(commandArm).join("\n")}
${valueArms(outlines, valueAction)}
  esac
  if [[ $PREFIX == -* || -z $choices$files ]]; then
    _describe -t options flag flags
  elif [[ -n $files ]]; then
    _describe value choices
    _files
  else
    _describe value choices
  fi
}
if [[ $funcstack[1] == _deny ]]; then _deny "$@"; else compdef _deny deny; fi
`;
}
