import { app, type Behaviour, type Behaviours, CONFIG, OUTER_CONFIG, pkg } from "./behaviour.ts";

const LINUX = "x86_64-unknown-linux-gnu";

/** `leaf` is needed where the condition holds, and `extra` where it does not. */
const split = (cfg: string, config = "", more: Partial<Behaviour> = {}, kind = "dependencies") => ({
  target: LINUX,
  ...more,
  ...app(`[target.'cfg(${cfg})'.${kind}]\nleaf = "1"\n[target.'cfg(not(${cfg}))'.${kind}]\nextra = "1"`, {
    [CONFIG]: config,
    ...more.files,
  }),
});
const flagged = (cfg: string, RUSTFLAGS: string, more = {}) => split(cfg, "", { env: { RUSTFLAGS }, ...more });
const sets = (table: string, name: string) => `[${table}]\nrustflags = ["--cfg", "${name}"]\n`;
const library = (lib: string) =>
  app(
    'm.path = "m"',
    {
      "m/Cargo.toml": pkg(
        "m",
        "1.0.0",
        `[lib]\n${lib}\n[target.'cfg(unix)'.dependencies]\nleaf = "1"\n[target.'cfg(windows)'.dependencies]\nextra = "1"`,
      ),
    },
    { target: "x86_64-pc-windows-msvc" },
  );
const feature = (name: string) => `target_feature = "${name}"`;

export const PLATFORMS: Behaviours = {
  "the literal true": split("true"),
  "the literal false": split("any(false, windows)"),
  "a raw true": split("r#true"),
  "a flag named false": flagged("r#false", "--cfg r#false"),
  "a raw name": flagged("r#fips", "--cfg fips"),
  "a key with a value": flagged('mode = "a"', '--cfg=mode="a"'),
  "names that a build does not set": split('any(test, proc_macro, feature = "default")'),
  "a key without its value": split("any(unix, target_os)"),
  "a name that only rustc knows": split("target_thread_local", "", { undecided: ["leaf"] }),
  "host-tuple": split("unix", "", { target: "host-tuple" }),
  "a level of optimisation": flagged("debug_assertions", "-C opt-level=s"),
  "-O": flagged("debug_assertions", "-O"),
  "assertions over a level": flagged("debug_assertions", "-Cdebug_assertions -Copt-level=2"),
  "assertions switched off": flagged("debug_assertions", "--codegen debug-assertions=no"),
  "a panic strategy": flagged('panic = "abort"', "-Cpanic=abort"),
  "a profile, which plays no part": split('panic = "abort"', '[profile.dev]\npanic = "abort"'),
  "an implied feature": flagged(feature("sse4.1"), "-Ctarget-feature=+avx2"),
  "a feature that is not implied": flagged(feature("aes"), "-Ctarget-feature=+avx2"),
  "a feature that goes with another": flagged(feature("avx2"), "-Ctarget-feature=+avx2,-avx"),
  "a feature of another architecture": flagged(feature("neon"), "-Ctarget-feature=+neon", { undecided: ["leaf"] }),
  "static linking": flagged(feature("crt-static"), "-Ctarget-feature=+crt-static", { undecided: ["extra"] }),
  "a processor": flagged(feature("avx2"), "-Ctarget-cpu=x86-64-v3", { undecided: ["extra"] }),
  "a processor less a feature": flagged(feature("avx2"), "-Ctarget-feature=-avx2 -Ctarget-cpu=x86-64-v3"),
  "flags in a file": flagged("a", "@/dev/null", { undecided: ["leaf"] }),
  "encoded flags over plain ones": split("a", "", { env: { CARGO_ENCODED_RUSTFLAGS: "--cfg\x1fa", RUSTFLAGS: "" } }),
  "empty flags over the config": split("a", sets("build", "a"), { env: { RUSTFLAGS: "" } }),
  "a triple's flags over general ones": split("a", sets("build", "a") + sets(`target.${LINUX}`, "b")),
  "a triple's flags with a condition's": split(
    "all(a, b)",
    sets("target.'cfg(unix)'", "a") + sets(`target.${LINUX}`, "b"),
  ),
  "a condition that general flags set": split("all(b, not(a))", sets("build", "a") + sets("target.'cfg(a)'", "b")),
  "a condition that another condition sets": split("b", sets("target.'cfg(unix)'", "a") + sets("target.'cfg(a)'", "b")),
  "a condition that a processor sets": split(
    "b",
    `build.rustflags = "-Ctarget-cpu=haswell"\n${sets(`target.'cfg(${feature("avx2")})'`, "b")}`,
    { undecided: ["extra"] },
  ),
  "lists from two configs": split("all(a, b)", sets("build", "a"), { files: { [OUTER_CONFIG]: sets("build", "b") } }),
  "a list and a variable": split("all(a, b)", sets("build", "a"), { env: { CARGO_BUILD_RUSTFLAGS: "--cfg b" } }),
  "a triple's variable": split("a", "", { env: { CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUSTFLAGS: "--cfg a" } }),
  "a triple with a dot": split("a", sets("target.thumbv8m.main-none-eabi", "a"), { target: "thumbv8m.main-none-eabi" }),
  "a quoted triple with a dot": split("a", sets('target."thumbv8m.main-none-eabi"', "a"), {
    target: "thumbv8m.main-none-eabi",
  }),
  "a macro by its crate type": library('crate-type = ["proc-macro"]'),
  "a macro by its crate type that says it is none": library('crate-type = ["proc-macro"]\nproc-macro = false'),
  "a macro whose crate type says it is none": library('crate-type = ["lib"]\nproc-macro = true'),
  "the host's flags under --target": split("a", sets("build", "a"), {}, "build-dependencies"),
  "the host's flags without --target": split(
    "a",
    sets("build", "a"),
    { target: undefined, undecided: ["extra"] },
    "build-dependencies",
  ),
};
