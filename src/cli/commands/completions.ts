import { Argument, type Command } from "commander";
import { CATALOGUE } from "../../checks/catalogue.ts";
import { bashScript } from "../completions/bash.ts";
import { fishScript } from "../completions/fish.ts";
import { outlinesOf } from "../completions/outline.ts";
import { powerShellScript } from "../completions/powershell.ts";
import { zshScript } from "../completions/zsh.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

const SCRIPTS = { bash: bashScript, zsh: zshScript, fish: fishScript, powershell: powerShellScript } as const;

export const subcommand: Subcommand = {
  examples: [
    ['eval "$(deny completions bash)"', "in ~/.bashrc"],
    ["source <(deny completions zsh)", "in ~/.zshrc, after compinit"],
    ["deny completions fish | source", "in ~/.config/fish/config.fish"],
    ["deny completions powershell | Out-String | Invoke-Expression", "in $PROFILE"],
  ],
  define(command: Command): void {
    command.addArgument(new Argument("<shell>", "the shell to write a script for").choices(Object.keys(SCRIPTS)));
  },
  async run(session: Session, command: Command): Promise<number> {
    const shell: keyof typeof SCRIPTS = command.processedArgs[0];
    const codes = [...new Set(CATALOGUE.map(({ name }) => name))];
    session.output.stdout.write(SCRIPTS[shell](outlinesOf(await session.commandTree(), codes)));
    return 0;
  },
};
