import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { projectAt } from "../support/project.ts";
import { deny, runProgram } from "../support/run.ts";
import { scratch, writeFiles } from "../support/scratch.ts";

const project = projectAt(scratch({ "policy.toml": "" }));

/** Each prints what the shell would offer for the line in $LINE, one word a line. */
const DRIVERS = {
  bash: `source "$SCRIPT"; read -ra COMP_WORDS <<< "$LINE"; [[ $LINE == *" " ]] && COMP_WORDS+=("")
    COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _deny; printf '%s\\n' "\${COMPREPLY[@]}"`,
  fish: 'source $SCRIPT; complete -C "$LINE" | cut -f1',
  // Completion needs a terminal, so an interactive zsh runs in one and puts all its matches on the line.
  zsh: `zmodload zsh/zpty; zpty inner zsh -f -i
    zpty -w inner 'autoload compinit; compinit -u -D; source $SCRIPT; all() { compstate[insert]=all }; comppostfuncs=(all)'
    zpty -w inner 'offer() { BUFFER=$LINE; CURSOR=$#LINE; zle complete-word; print -l -- \${=BUFFER#\${LINE% *}} > $SCRIPT.out; exit }'
    zpty -w inner 'zle -N zle-line-init offer'; zpty -r inner > /dev/null; cat $SCRIPT.out`,
};

describe.each(Object.entries(DRIVERS))("%s", async (shell, driver) => {
  const folder = scratch();
  writeFiles(folder, { script: (await deny(project, ["completions", shell])).stdout });

  it.each([
    ["deny wh", ["why"]],
    ["deny --offline check li", ["licenses"]],
    ["deny check --hide", ["--hide-inclusion-graph"]],
    ["deny check --format g", ["github", "gitlab"]],
    ["deny --config check comp", ["completions"]],
    ["deny check -D unmatched-skip-", ["unmatched-skip-root"]],
    ["deny --config pol", ["policy.toml"]],
    ["deny vet regenerate imp", ["imports"]],
    ["deny completions ", ["bash", "fish", "powershell", "zsh"]],
  ])("completes '%s'", async (line, words) => {
    const env = { SCRIPT: join(folder, "script"), LINE: line, HOME: folder };
    const { stdout, stderr } = await runProgram(shell, ["-c", driver], project, { env });
    expect(stderr).toBe("");
    expect([...new Set(stdout.split("\n").filter(Boolean))].sort()).toEqual(words);
  });
});
