import { getRawAsset } from "node:sea";
import { runBundle } from "./run-bundle.ts";

const asset = (name: string): Buffer => Buffer.from(getRawAsset(name) as ArrayBuffer);

runBundle((name) => ({
  name,
  text: asset(name).toString(),
  installedAt: process.execPath,
  readBuilt: () => asset(`${name}.bin`),
}));
