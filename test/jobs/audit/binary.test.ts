import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Failure } from "../../../src/base/failure.ts";
import { namesInSymbol } from "../../../src/jobs/audit/binary/demangle.ts";
import { readBinary } from "../../../src/jobs/audit/binary/read-binary.ts";
import {
  auditData,
  elfFile,
  machOFile,
  peFile,
  universalFile,
  wasmComponent,
  wasmFile,
} from "../../support/binaries.ts";
import { environmentFor } from "../../support/environment.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const directory = scratch();
const data = auditData("leaky@1.0.0");

function read(bytes: Uint8Array, limits = {}) {
  writeFiles(directory, { program: bytes });
  return readBinary(environmentFor({ directory, env: {} }), "program", {
    maxBinarySize: 0,
    auditDataSizeLimit: 1 << 20,
    ...limits,
  });
}

const namesIn = (bytes: Buffer) => read(bytes).packages.map(({ name, version }) => `${name}@${version}`);
const withText = (text: string) => elfFile(Buffer.from(text), { section: ".rodata" });

const FILES = [
  ["ELF", "linux", elfFile(data)],
  ["32-bit big-endian ELF", "linux", elfFile(data, { word: 4, isBigEndian: true })],
  ["PE", "windows", peFile(data)],
  ["Mach-O", "macos", machOFile(data)],
  ["32-bit Mach-O", "macos", machOFile(data, 4)],
  ["universal", "macos", universalFile(machOFile(data), machOFile(data, 4))],
  ["Wasm", undefined, wasmFile(data)],
  ["Wasm component", undefined, wasmComponent(wasmFile(data))],
] as const;

test.each(FILES)("the list in a %s file is read, and the file runs on %s", (_, os, bytes) => {
  const { packages, isComplete, runsOn } = read(bytes);
  expect(packages).toMatchObject([
    { name: "leaky", source: { isCratesIo: true } },
    { source: undefined, dependencies: [{ name: "leaky" }] },
  ]);
  expect([isComplete, ["linux", "windows", "macos"].filter((each) => runsOn?.(each))]).toEqual([true, os ? [os] : []]);
});

test("a universal file has the crates of all its programs", () => {
  const file = universalFile(machOFile(data), machOFile(auditData("other@2.0.0")));
  expect(namesIn(file)).toEqual(["leaky@1.0.0", "app@1.0.0", "other@2.0.0"]);
});

test("without a list, source paths of either style give part of it", () => {
  const paths = String.raw`/home/a/.cargo/registry/src/x-1/sha-1-0.9.8+z/src/lib.rsC:\c\registry\src\x-1\base-2.0.0-rc.1\lib.rs registry/src/x/no-1.0/`;
  expect(namesIn(withText(paths))).toEqual(["base@2.0.0-rc.1", "sha-1@0.9.8+z"]);
  expect(read(withText(paths)).isComplete).toBe(false);
});

test.each([
  [Buffer.from("#!/bin/sh"), {}, "is not an ELF"],
  [withText("hello"), {}, "tells nothing"],
  [elfFile(data).subarray(0, 200), {}, "damaged ELF"],
  [elfFile(Buffer.from("not zlib")), {}, "list in program is damaged"],
  [
    elfFile(deflateSync('{"packages":[{"name":"a","version":"1.0.0","source":"git","dependencies":[1]}]}')),
    {},
    "damaged",
  ],
  [elfFile(auditData("../a@1.0.0")), {}, "damaged"],
  [elfFile(data), { maxBinarySize: 50 }, "larger than 50 bytes"],
  [elfFile(data), { auditDataSizeLimit: 50 }, "more than 50 bytes"],
])("an unusable file is refused (%#)", (bytes, limits, message) => {
  expect(() => read(bytes, limits)).toThrow(message);
});

test("a damaged file gives a list or a clean refusal", () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff)), { minLength: 1, maxLength: 4 });
  const survives = fc.property(fc.constantFrom(...FILES), damage, ([, , original], changes) => {
    const bytes = Buffer.from(original);
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    try {
      read(bytes);
    } catch (error) {
      expect(error).toBeInstanceOf(Failure);
    }
  });
  fc.assert(survives, { seed: 1, numRuns: 500 });
});

describe("symbols", () => {
  test.each([
    ["_ZN5leaky5inner4open17h0123456789abcdefE", "leaky inner open"],
    ["_ZN5leaky12Box$LT$T$GT$4peek17h0123456789abcdefE", "leaky Box peek"],
    [
      "_ZN61_$LT$leaky..Box$LT$T$GT$$u20$as$u20$core..ops..drop..Drop$GT$4drop17h0123456789abcdefE",
      "leaky Box core ops drop Drop drop",
    ],
    ["_RNvNtCs1a_5leaky5inner4open", "leaky inner open"],
    ["_RINvCs1a_5leaky4openhECs2_3app", "leaky open"],
    ["_RNvMCs1a_5leakyINtB2_3BoxAhj4_E4peek", "leaky Box peek"],
    ["_RNvXs_Cs1a_5leakyNtB4_3BoxNtCs2_4core4Drop4drop", "leaky Box core Drop drop"],
    ["_RNvB_1a", undefined],
    ["_ZN9short", undefined],
  ])("%s names %s", (symbol, names) => {
    expect(namesInSymbol(symbol)?.join(" ")).toBe(names);
  });

  test("stand for a public path that skips private modules", () => {
    const { functionsAmong } = read(withText("registry/src/x/leaky-1.0.0/\0_RNvNtNtCs1a_5leaky5inner3Box4open\0"));
    const paths = ["leaky::Box<T>::open", "leaky::Box::inner", "leaky::Box::inner::open", "inner::open"];
    expect(functionsAmong?.(paths)).toEqual(["leaky::Box<T>::open"]);
  });
});
