import { expect, it } from "vitest";
import { compareLockfiles } from "../../../src/evidence/changes/compare-lockfiles.ts";
import { type LockedPackage, parseLockfile } from "../../../src/project/cargo/lockfile.ts";
import { CRATES_IO } from "../../support/project-packages.ts";
import { dice, seeds } from "../../support/random.ts";

const PRIVATE = "sparse+https://registry.example.invalid/";

const entry = (name: string, version: string, source = CRATES_IO, more = "") =>
  `[[package]]\nname = "${name}"\nversion = "${version}"\n${source && `source = "${source}"\n`}${more}\n`;
const lockfileOf = (entries: string[]) =>
  parseLockfile({ path: "Cargo.lock", text: `version = 4\n${entries.join("\n")}` });
const compare = (before: string[], after: string[]) =>
  compareLockfiles(lockfileOf(before), lockfileOf(after)).map(
    ({ kind, before, after }) => `${kind} ${before?.version} ${after?.version}`,
  );

it("pairs each version with its compatible successor", () => {
  const versions = (...all: string[]) => all.map((version) => entry("a", version));
  expect(compare(versions("0.1.0", "1.0.0"), versions("0.1.1", "1.2.0", "2.0.0"))).toEqual([
    "upgraded 1.0.0 1.2.0",
    "upgraded 0.1.0 0.1.1",
    "added undefined 2.0.0",
  ]);
});

it("sees no change in a member's version, in a checksum that appears, or in another name for one commit", () => {
  const git = (query: string) => `git+https://git.example.invalid/c${query}#${"a".repeat(40)}`;
  const before = [entry("app", "1.0.0", ""), entry("b", "1.0.0"), entry("c", "1.0.0", git(""))];
  const after = [
    entry("app", "2.0.0", ""),
    entry("b", "1.0.0", CRATES_IO, 'checksum = "00"'),
    entry("c", "1.0.0", git("?tag=v1")),
  ];
  expect(compare(before, after)).toEqual([]);
});

it("sees a move when one dependent turns to another source", () => {
  const user = (version: string) => entry("app", "1.0.0", "", `dependencies = ["a ${version}"]`);
  const own = entry("a", "1.0.0", PRIVATE);
  expect(compare([user("1.0.0"), own], [user("9.0.0"), own, entry("a", "9.0.0")])).toEqual(["moved 1.0.0 9.0.0"]);
});

it.each(seeds(50))("accounts for each difference exactly once (seed %i)", (seed) => {
  const { pick } = dice(seed);
  const randomLockfile = () =>
    lockfileOf(
      ["a", "b"].flatMap((name) =>
        [CRATES_IO, PRIVATE].flatMap((source) =>
          ["0.1.0", "0.1.1", "1.0.0", "2.0.0"]
            .filter(() => pick([true, false]))
            .map((version) => entry(name, version, source, `checksum = "${pick(["00", "11"])}"`)),
        ),
      ),
    );
  const [before, after] = [randomLockfile(), randomLockfile()];
  const idOf = ({ name, version, source, checksum }: LockedPackage) => [name, version, source?.id, checksum].join(" ");
  const [old, current] = [before, after].map(({ packages }) => packages.map(idOf));
  const changes = compareLockfiles(before, after);
  const listed = (side: "before" | "after") =>
    changes
      .flatMap((change) => change[side] ?? [])
      .map(idOf)
      .sort();
  expect(listed("before")).toEqual(old.filter((id) => !current.includes(id)).sort());
  expect(listed("after")).toEqual(current.filter((id) => !old.includes(id)).sort());
});
