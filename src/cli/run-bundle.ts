import { homedir } from "node:os";
import { type CodeFile, type CodeFolder, CompiledCode } from "../base/cache/compiled-code.ts";
import { nameFor } from "../base/cache/digest.ts";
import { cacheDirectory } from "../base/cache/directory.ts";
import { statIfPresent } from "../base/files/read.ts";
import { INCOMPLETE } from "../jobs/check/verdict.ts";

/** The build sets this. */
declare const MAIN_CHUNK: string;

/** Each of these runs other functions, so each has a compiled form of its own. */
const MAIN_COMMANDS = /(?:^|cargo-)(check|audit|about|vet)(?:\.exe)?$/;

/** Each of these takes about 3 ms to load. Modules of a usual run import them, but the run does not call them. */
const SLOW_MODULES = ["node:child_process", "node:crypto", "node:zlib"];

/** Runs the command. `readChunk` gives a file of the bundle by its name. */
export function runBundle(readChunk: (name: string) => CodeFile): void {
  const code = new CompiledCode(compiledCodeFolder(), kindOfRun());
  const chunks = new Map<string, { exports: unknown }>();

  function load(id: string): unknown {
    if (!id.startsWith("./")) return SLOW_MODULES.includes(id) ? requireAtFirstUse(id) : require(id);
    let chunk = chunks.get(id);
    if (!chunk) {
      chunk = { exports: {} };
      chunks.set(id, chunk);
      const name = id.slice(2);
      code.compile(name, readChunk(name))(chunk.exports, load, chunk);
    }
    return chunk.exports;
  }

  // A run that could not be completed has not called the functions that its kind needs.
  process.on("exit", (status) => status === INCOMPLETE || code.save());
  load(`./${MAIN_CHUNK}`);
}

/** The project, the flags and the checks decide which functions run. A path or a revision may differ every time. */
function kindOfRun(): string {
  const words = process.argv.filter((word) => /^[a-z-]+$/.test(word));
  return nameFor(`${statIfPresent(".")?.ino} ${words}`);
}

function requireAtFirstUse(id: string): object {
  return new Proxy(
    {},
    {
      get: (_, key) => require(id)[key],
      // The bundler copies a module that is imported as a whole.
      ownKeys: () => Object.keys(require(id)),
      getOwnPropertyDescriptor: (_, key) => ({ value: require(id)[key], enumerable: true, configurable: true }),
    },
  );
}

function compiledCodeFolder(): CodeFolder | undefined {
  const { platform, arch, env: variables, versions, argv } = process;
  const command = argv.map((word) => MAIN_COMMANDS.exec(word)?.[1]).find(Boolean);
  // The command that clears the cache must not fill it again.
  if (argv.includes("cache") && argv.includes("clear")) return undefined;
  try {
    const cache = cacheDirectory({ platform, variables, cwd: process.cwd(), home: homedir() });
    return cache === undefined ? undefined : { cache, name: `compiled/${versions.node}-${arch}/${command ?? "other"}` };
  } catch {
    // The working or home directory is gone; the command itself will say so.
    return undefined;
  }
}
