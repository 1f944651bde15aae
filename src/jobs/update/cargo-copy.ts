import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { readTextFile } from "../../base/files/read.ts";
import { withTemporaryDirectory } from "../../base/files/temporary-file.ts";
import type { TextFile } from "../../base/place.ts";
import { parseToml } from "../../base/toml/parse.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { configuredLockfilePath, LOCKFILE, parseLockfile, withLockfileAt } from "../../project/cargo/lockfile.ts";
import { runCargo } from "../../project/cargo/run-cargo.ts";
import { linkEntries, withLinkedCopy } from "../check/linked-copy.ts";
import { PIN_USER, type Pin, pinManifests } from "./pins.ts";

export interface LockedId {
  readonly name: string;
  readonly version: string;
  /** The source is spelled as in the lockfile. */
  readonly source?: string | undefined;
}

export interface CargoRequest {
  /** Cargo may move these packages, and what they need. */
  readonly unlock: readonly LockedId[];
  /** The one unlocked package goes to this version. */
  readonly precise?: string | undefined;
  readonly pins?: readonly Pin[] | undefined;
  /** Cargo may move any other package that stands in the way of a pin. */
  readonly movesOthers?: boolean | undefined;
  /** This is the value of `resolver.incompatible-rust-versions`. */
  readonly newerRust?: "allow" | "fallback" | undefined;
}

export interface CargoRefusal {
  readonly reason: string;
  /** Cargo works, but the versions do not go together. */
  readonly isConflict: boolean;
}

export type AskCargo = (lockfile: TextFile, request: CargoRequest) => Promise<TextFile | CargoRefusal>;

const MANIFEST = "Cargo.toml";
const CONFLICT = /^error: (?:failed to select a version|no matching package|cyclic package dependency)/m;

/** Lends a way to have Cargo update any text of a workspace's lockfile. Cargo sees only a copy of the workspace. */
export function withCargoCopy<T>(
  environment: Environment,
  { directory, offline }: { readonly directory: string; readonly offline?: boolean | undefined },
  work: (ask: AskCargo) => Promise<T>,
): Promise<T> {
  return withLinkedCopy(directory, async (copy) => {
    const [manifestPath, lockfilePath] = [join(copy, MANIFEST), join(copy, LOCKFILE)];
    // What is written below must not be a link to one of the user's files.
    linkEntries(directory, copy, [MANIFEST, LOCKFILE, PIN_USER]);
    const manifest = readTextFile(join(directory, MANIFEST));
    writeFileSync(manifestPath, manifest.text);
    // Cargo would follow `resolver.lockfile-path` through the links, to the real file.
    const isMoved = configuredLockfilePath(loadCargoConfig(environment, directory)) !== undefined;
    const base = isMoved ? withLockfileAt(environment, lockfilePath) : environment;

    async function update(args: readonly string[], { newerRust }: CargoRequest): Promise<CargoRefusal | undefined> {
      const setting = newerRust && { CARGO_RESOLVER_INCOMPATIBLE_RUST_VERSIONS: newerRust };
      const forCargo = { ...base, variables: { ...base.variables, ...setting } };
      try {
        const words = ["update", ...args, ...(offline ? ["--offline"] : [])];
        const hasRun = await runCargo(forCargo, manifestPath, words, directory);
        return hasRun ? undefined : { reason: "Cargo is not installed", isConflict: false };
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        const reason = (error.notes.join("\n") || error.message).replaceAll(copy, directory);
        return { reason, isConflict: CONFLICT.test(reason) };
      }
    }

    function withPins<R>({ pins = [], movesOthers = false }: CargoRequest, run: () => Promise<R>): Promise<R> {
      return withTemporaryDirectory(async (outside) => {
        const { top, user, holder } = pinManifests(parseToml(manifest), pins, outside, movesOthers);
        writeFileSync(join(outside, MANIFEST), stringify(holder));
        if (user) {
          mkdirSync(join(copy, PIN_USER));
          writeFileSync(join(copy, PIN_USER, MANIFEST), stringify(user));
        }
        writeFileSync(manifestPath, stringify(top));
        return run();
      }).finally(() => {
        writeFileSync(manifestPath, manifest.text);
        rmSync(join(copy, PIN_USER), { recursive: true, force: true });
      });
    }

    return work(async (lockfile, request) => {
      writeFileSync(lockfilePath, lockfile.text);
      const args = argumentsFor(request, lockfile);
      // The second run takes the pins out of the lockfile again, and leaves the versions as they are.
      const refusal = request.pins?.length
        ? ((await withPins(request, () => update(args, request))) ?? (await update(["--workspace"], request)))
        : await update(args, request);
      return refusal ?? { path: lockfile.path, text: readTextFile(lockfilePath).text };
    });
  });
}

function argumentsFor({ unlock, precise }: CargoRequest, lockfile: TextFile): string[] {
  const { packages } = parseLockfile(lockfile);
  const specs = unlock.map(({ name, version, source }) => {
    const { length } = packages.filter((each) => each.name === name && each.version === version);
    return `-p${length > 1 && source ? `${source}#` : ""}${name}@${version}`;
  });
  if (specs.length === 0) return ["--workspace"];
  return precise === undefined ? specs : [...specs, `--precise=${precise}`];
}
