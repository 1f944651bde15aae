import type { CrateSpec } from "../../support/project.ts";

/** A workspace in the folder `ws`. Paths are relative to it, and `GIT` stands for the URL of the repository. */
export interface Behaviour {
  files: Record<string, string>;
  repository?: Record<string, string>;
  cwd?: string;
  env?: Record<string, string>;
  /** Given to both as `--target`. Without it, both build for this machine. */
  target?: string;
  /** Changes the lockfile that Cargo wrote. */
  lock?: (text: string) => string;
  /** Files that change once the lockfile is written. */
  later?: Record<string, string>;
  /** Cargo refuses it under `--locked`. */
  isRefused?: boolean;
  /** Crates that we keep though Cargo does not build them, since only rustc knows. */
  undecided?: string[];
}

export type Behaviours = Record<string, Behaviour>;

export const SECOND = "https://second.example/index";

export const REGISTRY: CrateSpec[] = [
  { name: "leaf" },
  { name: "leaf", version: "1.1.0" },
  { name: "leaf", version: "2.0.0" },
  { name: "leaf", version: "3.0.0-rc.1" },
  { name: "extra" },
  { name: "other" },
  { name: "meta", version: "1.0.0+abc" },
  { name: "huge", version: "1.0.18446744073709551614" },
  { name: "huge", version: "1.0.18446744073709551615" },
  { name: "Mixed_Case" },
  { name: "mid", dependencies: { leaf: "1" } },
  { name: "wide", dependencies: { leaf: ">=1, <3" } },
  {
    name: "opt",
    dependencies: { extra: { version: "1", optional: true }, other: { version: "1", optional: true } },
    features: { default: ["extra"], more: ["dep:other"] },
  },
  { name: "derive", procMacro: true, dependencies: { opt: { version: "1", features: ["more"] } } },
  { name: "leaf", source: `registry+${SECOND}` },
  { name: "bridge", source: `registry+${SECOND}`, dependencies: { leaf: "1" } },
];

/** A manifest; `rest` starts inside `[package]`. */
export const pkg = (name: string, version = "1.0.0", rest = "", edition = "2021") =>
  `[package]\nname = "${name}"\nversion = "${version}"\nedition = "${edition}"\n${rest}\n`;

export const needs = (name: string, version: string, dependencies: string) =>
  pkg(name, version, `[dependencies]\n${dependencies}`);

/** The package `app`, with this text after `[dependencies]`. */
export const app = (text: string, files: Record<string, string> = {}, more: Partial<Behaviour> = {}): Behaviour => ({
  files: { "Cargo.toml": needs("app", "1.0.0", text), ...files },
  ...more,
});

export const CONFIG = ".cargo/config.toml";
export const OUTER_CONFIG = "../.cargo/config.toml";
