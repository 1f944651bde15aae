import { Failure } from "../../base/failure.ts";

export interface CargoArguments {
  readonly offline: boolean;
  readonly platform: string | undefined;
}

/** Flags of `cargo metadata` that do not change which packages a fitting lockfile gives. */
const WITHOUT_EFFECT = /^(?:--locked|--quiet|-q|--verbose|-v+|--color=.*|-Z.+)$/;

/** Cargo is not run, so of what `--cargo-arg` would pass to it, only what can be honoured is accepted. */
export function readCargoArguments(written: readonly string[]): CargoArguments {
  const words = written
    .join(" ")
    .replace(/(--filter-platform|--color) /g, "$1=")
    .replaceAll("-Z ", "-Z")
    .split(" ");
  let offline = false;
  let platform: string | undefined;
  for (const word of words.filter((each) => each !== "" && !WITHOUT_EFFECT.test(each))) {
    if (word === "--offline" || word === "--frozen") offline = true;
    else if (word.startsWith("--filter-platform=") && !platform) platform = word.slice(word.indexOf("=") + 1);
    else {
      throw new Failure(`deny does not run Cargo, so it cannot pass '${word}' to it`, {
        remedy: "--cargo-arg takes one --filter-platform=TRIPLE, and --offline; put settings in .cargo/config.toml",
      });
    }
  }
  return { offline, platform };
}
