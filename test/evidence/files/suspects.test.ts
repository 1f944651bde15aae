import { expect, it } from "vitest";
import { binaryKindOf, interpreterOf } from "../../../src/evidence/files/suspects.ts";

const padded = (start: string) => Buffer.from(start.padEnd(32, " "), "latin1");

it.each([
  ["\x7fELF", "elf"],
  ["MZ", "pe"],
  ["\xcf\xfa\xed\xfe", "mach"],
  ["\xfe\xed\xfa\xce", "mach"],
  ["\xca\xfe\xba\xbe", "mach"],
  ["!<arch>\n", "archive"],
  ["VZ", undefined],
  ["\0asm", undefined],
  ["PK\x03\x04", undefined],
  ["\x64\x86", undefined],
])("takes a file that starts with %j for %s", (start, kind) => {
  expect(binaryKindOf(padded(start))).toBe(kind);
});

it("passes a file too short to be a program", () => {
  expect(binaryKindOf(Buffer.from("MZ is a name"))).toBeUndefined();
  expect(interpreterOf(Buffer.from("#!/bin/sh\n"), "run")).toBeUndefined();
});

it.each([
  ["#!/bin/sh -e\n", "run", "sh"],
  ["#! /usr/bin/perl\r\n", "run", "perl"],
  ["#!/usr/bin/env python3\n", "run", "python3"],
  ["#!/usr/bin/env -S cargo script\n", "run.rs", "cargo"],
  ["#![no_std]\n", "src/lib.rs", undefined],
  ["#![no_std]\n", "lib.rs.in", "[no_std]"],
  ["#!/bin/sh", "run", undefined],
  ["# !/bin/sh\n", "run", undefined],
])("reads the interpreter of %j in %s as %s", (start, path, interpreter) => {
  expect(interpreterOf(padded(start), path)).toBe(interpreter);
});
