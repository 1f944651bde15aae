import { getRawAsset } from "node:sea";
import { runBundle } from "./run-bundle.ts";

runBundle((name) => {
  const text = Buffer.from(getRawAsset(name) as ArrayBuffer).toString();
  return { name, text, installedAt: process.execPath };
});
