import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { indexHashes } from "../../cargo/index-hash.ts";
import { startCargo } from "../../cargo/start-cargo.ts";
import type { StoreContext } from "../context.ts";

const TIMEOUT_MS = 20_000;
const PROBE = `[package]
name = "probe"
version = "0.0.0"
[lib]
path = "lib.rs"
[dependencies]
anything = "1"
[workspace]
`;

/**
 * Finds the sparse index that Cargo uses for crates.io, if Cargo is installed and tells. No command
 * prints it, but Cargo logs the folder in which it looks for an entry, and that is named after the address. It runs
 * offline, outside the checkout and with a home of its own.
 */
export async function askCargoForIndex({ environment, scratch }: StoreContext): Promise<string | undefined> {
  try {
    const directory = await scratch.directory();
    const [home, manifest] = [join(directory, "home"), join(directory, "Cargo.toml")];
    mkdirSync(home);
    writeFileSync(manifest, PROBE);
    const outcome = await startCargo(environment, {
      args: ["generate-lockfile", "--offline", "--manifest-path", manifest],
      variables: {
        CARGO_HOME: home,
        CARGO_LOG: "debug",
        CARGO_REGISTRIES_CRATES_IO_PROTOCOL: "sparse",
        RUSTUP_AUTO_INSTALL: "0",
        RUSTC_WRAPPER: "",
        RUSTC_WORKSPACE_WRAPPER: "",
      },
      timeout: TIMEOUT_MS,
    });
    return indexNamedIn(outcome?.stderr ?? "");
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    environment.log("debug", `Cargo cannot be asked where crates.io is: ${error.message}`);
    return undefined;
  }
}

/** The hash in the folder's name proves that the host's top is the whole address. */
function indexNamedIn(log: string): string | undefined {
  for (const [, host, hash = ""] of log.matchAll(/registry[\\/]+index[\\/]+([\w.-]+)-([0-9a-f]{16})\b/g)) {
    if (indexHashes(`sparse+https://${host}/`).includes(hash)) return `https://${host}/`;
  }
  return undefined;
}
