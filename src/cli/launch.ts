import { homedir } from "node:os";
import { join } from "node:path";
import { CompiledCode } from "../cache/compiled-code.ts";
import { cacheDirectory } from "../cache/directory.ts";

/** Set by the build. Like every chunk's name it holds a hash of the content, which keys the compiled form. */
declare const MAIN_CHUNK: string;

/** Each of these runs other functions, so each has a compiled form of its own. */
const MAIN_COMMANDS = /(?:^|cargo-)(check|audit|about|vet)$/;

function compiledCodeDirectory(): string | undefined {
  const { platform, arch, env: variables, versions, argv } = process;
  try {
    const cache = cacheDirectory({ platform, variables, cwd: process.cwd(), home: homedir() });
    const command = argv.map((word) => MAIN_COMMANDS.exec(word)?.[1]).find(Boolean) ?? "other";
    return cache && join(cache, "compiled", `${versions.node}-${arch}`, command);
  } catch {
    // The working or home directory is gone; the command itself will say so.
    return undefined;
  }
}

const directory = compiledCodeDirectory();
const code = new CompiledCode();
const chunks = new Map<string, { exports: unknown }>();

function load(id: string): unknown {
  if (!id.startsWith("./")) return require(id);
  let chunk = chunks.get(id);
  if (!chunk) {
    chunk = { exports: {} };
    chunks.set(id, chunk);
    code.compile(join(__dirname, id), directory && join(directory, `${id}.bin`))(chunk.exports, load, chunk);
  }
  return chunk.exports;
}

process.on("exit", () => code.save());
load(`./${MAIN_CHUNK}`);
