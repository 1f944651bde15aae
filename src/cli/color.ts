import type { Environment } from "../base/environment.ts";
import { Failure } from "../base/failure.ts";
import type { OutputStream } from "./terminal.ts";

export const COLOR_CHOICES = ["auto", "always", "never"] as const;

export type ColorChoice = (typeof COLOR_CHOICES)[number];

export function asColorChoice(word: string): ColorChoice | undefined {
  return COLOR_CHOICES.find((choice) => choice === word);
}

/** The flag decides, then `CARGO_TERM_COLOR`; `auto` means a capable terminal and no `NO_COLOR`. */
export function usesColor(
  flag: ColorChoice | undefined,
  stream: OutputStream,
  variables: Environment["variables"],
): boolean {
  const written = variables.CARGO_TERM_COLOR || "auto";
  const choice = flag ?? asColorChoice(written);
  if (!choice) throw new Failure(`CARGO_TERM_COLOR is '${written}'`, { remedy: "set it to auto, always or never" });
  if (choice !== "auto") return choice === "always";
  return stream.isTerminal && !variables.NO_COLOR && variables.TERM !== "dumb";
}
