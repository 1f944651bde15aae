#!/usr/bin/env node
// The command for a hook that pre-commit runs as a script and so does not install. The first run builds it.
import { existsSync } from "node:fs";

const launcher = new URL("../dist/launch.cjs", import.meta.url);
if (!existsSync(launcher)) await import("./prepare.js");
await import(launcher);
