import fc from "fast-check";
import { sha256 } from "../../support/project-registry.ts";

const SCRIPT = "fn main() {}\n";
export const FILES = {
  "build.rs": SCRIPT,
  "bin/tool": "\x7fELF".padEnd(20),
  "libz.a": "!<arch>\n".padEnd(20),
  run: "#!/usr/bin/env sh\necho\n",
  "ci/make.py": "",
  "notes.txt": "",
};

const level = fc.constantFrom("allow", "warn", "deny");
const reach = fc.constantFrom("all", "workspace", "transitive", "none");
const some = <T>(item: fc.Arbitrary<T>, maxLength = 3) => fc.array(item, { maxLength });
const keys = (model: Record<string, fc.Arbitrary<unknown>>, ...requiredKeys: string[]) =>
  fc.record(model, { requiredKeys });

const name = fc.constantFrom("c1", "c2", "c3", "c4", "c5", "m1", "m2", "app");
/** Each list has its own way to say "any version", since one spec may not stand in two of them. */
const specs = (...suffixes: string[]) => fc.tuple(name, fc.constantFrom(...suffixes)).map((parts) => parts.join(""));
const crate = specs("", "", "@1", ":>=2");
const features = fc.subarray(["default", "f1", "f2", "f3", "c2", "c3"], { maxLength: 3 });
const checksum = fc.constantFrom(sha256(SCRIPT), sha256(FILES["bin/tool"]));

const featureRule = fc.oneof(
  fc.record({ crate, allow: features, exact: fc.boolean() }),
  fc.record({ crate, allow: fc.subarray(["f1", "f3"]), deny: fc.subarray(["default", "f2", "c4"]) }),
);

const bypass = keys(
  {
    crate,
    "build-script": checksum,
    "required-features": features,
    "allow-globs": fc.subarray(["*.py", "bin/*", "**/run", "*.{a,rb}", "nothing"], { maxLength: 2 }),
    allow: fc.uniqueArray(keys({ path: fc.constantFrom(...Object.keys(FILES), "gone"), checksum }, "path"), {
      maxLength: 3,
      selector: ({ path }) => path,
    }),
  },
  "crate",
);

/** Policies that keep clear of the deliberate differences from cargo-deny. */
export const policies = fc.record({
  "multiple-versions": level,
  "multiple-versions-include-dev": fc.boolean(),
  wildcards: level,
  "allow-wildcard-paths": fc.boolean(),
  "allow-workspace": fc.boolean(),
  deny: some(
    fc.oneof(
      fc.record({ crate: specs(":<9", ":<2"), wrappers: some(name, 4) }),
      fc.record({ crate, "deny-multiple-versions": fc.constant(true) }),
    ),
  ),
  allow: some(specs(":<8", ":>1")),
  skip: some(crate),
  "skip-tree": some(keys({ crate, depth: fc.constantFrom(0, 1, 2) }, "crate"), 2),
  features: some(featureRule, 5),
  "workspace-default-features": fc.option(level, { nil: undefined }),
  "external-default-features": fc.option(level, { nil: undefined }),
  "workspace-dependencies": keys(
    { duplicates: level, unused: fc.constant("allow"), "include-path-dependencies": fc.boolean() },
    "unused",
  ),
  "std-replacements": keys({
    scope: reach,
    level,
    "rust-version": fc.constantFrom("1.60.0", "1.75.0"),
    "ignore-rust-version": reach,
    ignore: some(crate, 2),
  }),
  build: keys({
    "allow-build-scripts": fc.uniqueArray(specs("@1", "@2"), { maxLength: 6 }),
    interpreted: level,
    "script-extensions": fc.subarray(["txt", "py"]),
    "enable-builtin-globs": fc.boolean(),
    "include-dependencies": fc.boolean(),
    "include-workspace": fc.boolean(),
    "include-archives": fc.boolean(),
    bypass: some(bypass, 4),
  }),
});
