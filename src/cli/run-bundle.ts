import { homedir } from "node:os";
import { join } from "node:path";
import { type CodeFile, CompiledCode } from "../base/cache/compiled-code.ts";
import { cacheDirectory } from "../base/cache/directory.ts";
import { statIfPresent } from "../base/files/read.ts";

/** The build sets this. */
declare const MAIN_CHUNK: string;

/** Each of these runs other functions, so each has a compiled form of its own. */
const MAIN_COMMANDS = /(?:^|cargo-)(check|audit|about|vet)(?:\.exe)?$/;

/** Runs the command. `readChunk` gives a file of the bundle by its name. */
export function runBundle(readChunk: (name: string) => CodeFile): void {
  const directory = compiledCodeDirectory();
  const code = new CompiledCode(`${statIfPresent(".")?.ino}`);
  const chunks = new Map<string, { exports: unknown }>();

  function load(id: string): unknown {
    if (!id.startsWith("./")) return require(id);
    let chunk = chunks.get(id);
    if (!chunk) {
      chunk = { exports: {} };
      chunks.set(id, chunk);
      const body = code.compile(readChunk(id.slice(2)), directory && join(directory, `${id}.bin`));
      body(chunk.exports, load, chunk);
    }
    return chunk.exports;
  }

  process.on("exit", () => code.save());
  load(`./${MAIN_CHUNK}`);
}

function compiledCodeDirectory(): string | undefined {
  const { platform, arch, env: variables, versions, argv } = process;
  const command = argv.map((word) => MAIN_COMMANDS.exec(word)?.[1]).find(Boolean);
  // The command that clears the cache must not fill it again.
  if (argv.includes("cache") && argv.includes("clear")) return undefined;
  try {
    const cache = cacheDirectory({ platform, variables, cwd: process.cwd(), home: homedir() });
    // The run that fills an empty cache calls other functions than later ones do, and in CI it may be the only one.
    if (cache === undefined || !statIfPresent(cache)) return undefined;
    return join(cache, "compiled", `${versions.node}-${arch}`, command ?? "other");
  } catch {
    // The working or home directory is gone; the command itself will say so.
    return undefined;
  }
}
