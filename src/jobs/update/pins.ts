// `cargo update --precise` takes one package in each run, and cannot move two that require each other exactly. So
// several versions are asked for as the requirements of a package that only the copy of the workspace has, for one run.

import { isTable, type TomlTable } from "../../base/toml/parse.ts";
import type { RegistrySource } from "../../project/cargo/source.ts";

export interface Pin {
  readonly name: string;
  readonly source: RegistrySource;
  readonly requirement: string;
}

export interface PinManifests {
  /** This takes the place of the workspace's top manifest. */
  readonly top: TomlTable;
  /** A virtual workspace gets this member, in the folder `PIN_USER`. */
  readonly user: TomlTable | undefined;
  /** This package has the requirements. It lies outside the workspace. */
  readonly holder: TomlTable;
}

export const PIN_USER = "deny-pin-user";
const PIN_HOLDER = "deny-pin-holder";
const NO_PLATFORM = "cfg(any(deny_pins))";

export function pinManifests(
  top: TomlTable,
  pins: readonly Pin[],
  holderDirectory: string,
  movesOthers: boolean,
): PinManifests {
  // Cargo unlocks a whole registry for a new dependency on it, except for an optional one of a non-member.
  const dependencies = Object.fromEntries(
    pins.map(({ name, source, requirement }, index) => [
      `pin${index}`,
      {
        package: name,
        version: requirement,
        optional: !movesOthers,
        "default-features": false,
        ...(!source.isCratesIo && { "registry-index": source.id.replace(/^registry\+/, "") }),
      },
    ]),
  );
  const features = { default: movesOthers ? [] : Object.keys(dependencies) };
  const holder = { ...emptyPackage(PIN_HOLDER), workspace: {}, dependencies, features };
  const use = { dependencies: { [PIN_HOLDER]: { path: holderDirectory } } };
  if (top.package ?? top.project) {
    return { top: { ...top, target: { ...tableOf(top.target), [NO_PLATFORM]: use } }, user: undefined, holder };
  }
  const workspace = tableOf(top.workspace);
  const members = [...(Array.isArray(workspace.members) ? workspace.members : []), PIN_USER];
  return { top: { ...top, workspace: { ...workspace, members } }, user: { ...emptyPackage(PIN_USER), ...use }, holder };
}

function emptyPackage(name: string): TomlTable {
  return { package: { name, version: "0.0.0" }, lib: { path: "lib.rs" } };
}

function tableOf(value: unknown): TomlTable {
  return isTable(value) ? value : {};
}
