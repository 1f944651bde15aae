#!/usr/bin/env node
// CommonJS, because starting Node's ES module loader costs more than a small check.
require("../dist/launch.cjs");
