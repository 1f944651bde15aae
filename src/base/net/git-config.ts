import { existsSync, realpathSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import picomatch from "picomatch";
import type { Environment } from "../environment.ts";
import { Failure, systemCodeOf } from "../failure.ts";
import { ancestors } from "../files/paths.ts";
import { probeTextFile } from "../files/read.ts";
import { getOrInsert, memoized } from "../memoize.ts";
import { type GitSetting, parseGitConfig } from "./git-config-syntax.ts";

/** Git has the same limit. */
const MAX_INCLUDE_DEPTH = 10;
/** Ten levels that each include the next many times would never end. */
const MAX_INCLUDES = 1000;

export interface ConfiguredSetting extends GitSetting {
  /** It is true if the setting applies only because of where the repository lies. */
  readonly dependsOnPlace: boolean;
}

const readers = new WeakMap<Environment, typeof readFile>();

/**
 * Reads git's configuration for a repository at `gitDirectory` that has none of its own: the system's file, the
 * user's, then the environment. A later setting wins. The files are read once in a run.
 */
export function gitSettings(environment: Environment, gitDirectory: string): ConfiguredSetting[] {
  const home = environment.variables.HOME || environment.home;
  const settingsOf = getOrInsert(readers, environment, () => memoized(readFile));

  function readAll(remoteUrls: readonly string[]): ConfiguredSetting[] {
    const all: ConfiguredSetting[] = [];
    let includes = 0;
    function add(settings: GitSetting[], file: string | undefined, depth: number, dependsOnPlace: boolean): void {
      for (const { key, value } of settings) {
        all.push({ key, value, dependsOnPlace });
        const path = includedPath({ key, value }, environment.cwd, { home, file, gitDirectory, remoteUrls });
        if (path === undefined) continue;
        if (depth >= MAX_INCLUDE_DEPTH || ++includes > MAX_INCLUDES) throw tooManyIncludes(path);
        add(settingsOf(path), path, depth + 1, dependsOnPlace || key.startsWith("includeif.gitdir"));
      }
    }
    for (const path of [...systemFiles(environment), ...userFiles(environment, home)]) {
      add(settingsOf(resolve(environment.cwd, path)), resolve(environment.cwd, path), 0, false);
    }
    add(variableSettings(environment), undefined, 0, false);
    return all;
  }

  // A `hasconfig:` condition also sees the remotes that are set after it.
  return readAll(readAll([]).flatMap(({ key, value }) => (/^remote\..*\.url$/.test(key) ? value : [])));
}

export function lastValue(settings: readonly GitSetting[], wanted: string): string | undefined {
  return settings.findLast(({ key }) => key === wanted)?.value;
}

/** Applies `url.BASE.insteadOf`: the longest matching prefix wins. */
export function rewriteGitUrl(url: string, settings: readonly GitSetting[]): string {
  const [rule] = settings
    .filter(({ key, value }) => /^url\..*\.insteadof$/.test(key) && url.startsWith(value))
    .sort((a, b) => b.value.length - a.value.length);
  return rule ? rule.key.slice("url.".length, -".insteadof".length) + url.slice(rule.value.length) : url;
}

/** Finds the file that a setting includes, if it is an `include` or an `includeIf` that holds. */
function includedPath({ key, value }: GitSetting, cwd: string, facts: ConditionFacts): string | undefined {
  const condition = /^includeif\.(.*)\.path$/s.exec(key)?.[1];
  if (condition === undefined ? key !== "include.path" : !conditionHolds(condition, facts)) return undefined;
  return resolve(
    facts.file ? dirname(facts.file) : cwd,
    value.replace(/^~(?=\/|$)/, () => facts.home),
  );
}

/** A container's user often may not read the home directory that the image names; git goes on then, too. */
function readFile(path: string): GitSetting[] {
  try {
    return parseGitConfig(probeTextFile(path)?.text ?? "");
  } catch (error) {
    if (error instanceof Failure && ["EACCES", "EISDIR"].includes(systemCodeOf(error.cause) ?? "")) return [];
    throw error;
  }
}

/** A git that is not part of the system, as on Windows or from Homebrew, keeps the file where it is installed. */
function systemFiles({ variables, platform }: Environment): string[] {
  if (!/^(?:|0|false|no|off)$/i.test(variables.GIT_CONFIG_NOSYSTEM ?? "")) return [];
  if (variables.GIT_CONFIG_SYSTEM !== undefined) return [variables.GIT_CONFIG_SYSTEM].filter(Boolean);
  const isWindows = platform === "win32";
  const folders = (variables.PATH ?? variables.Path ?? "").split(delimiter);
  const bin = folders.find((folder) => isAbsolute(folder) && existsSync(join(folder, isWindows ? "git.exe" : "git")));
  const prefixes = [isWindows ? undefined : "/", bin && dirname(bin).replace(/[\\/]mingw(?:32|64)$/i, "")];
  return [...new Set(prefixes)].flatMap((prefix) => (prefix ? join(prefix, "etc", "gitconfig") : []));
}

function userFiles({ variables }: Environment, home: string): string[] {
  if (variables.GIT_CONFIG_GLOBAL !== undefined) return [variables.GIT_CONFIG_GLOBAL].filter(Boolean);
  return [join(variables.XDG_CONFIG_HOME || join(home, ".config"), "git", "config"), join(home, ".gitconfig")];
}

/** `GIT_CONFIG_PARAMETERS` is how git hands `-c` to a hook: `'key'='value'` or `'key=value'`, quoted for a shell. */
function variableSettings({ variables }: Environment): GitSetting[] {
  const pairs: [string, string][] = [];
  for (let index = 0; index < Number(variables.GIT_CONFIG_COUNT); index++) {
    const [key, value] = [variables[`GIT_CONFIG_KEY_${index}`], variables[`GIT_CONFIG_VALUE_${index}`]];
    if (key === undefined || value === undefined) break;
    pairs.push([key, value]);
  }
  const unquote = (word: string): string => word.replace(/'([^']*)'|\\(.)/gs, "$1$2");
  const parameters = variables.GIT_CONFIG_PARAMETERS ?? "";
  for (const [, first = "", second] of parameters.matchAll(/((?:'[^']*'|\\.)+)(?:=((?:'[^']*'|\\.)+))?/gs)) {
    const [key = "", ...rest] = second === undefined ? unquote(first).split("=") : [unquote(first), unquote(second)];
    pairs.push([key, rest.length > 0 ? rest.join("=") : "true"]);
  }
  return pairs.map(([key, value]) => ({ key: key.replace(/^[^.]+|[^.]+$/g, (part) => part.toLowerCase()), value }));
}

function tooManyIncludes(path: string): Failure {
  const limit = `the limit of ${MAX_INCLUDE_DEPTH} levels or ${MAX_INCLUDES} files`;
  return new Failure(`git's configuration passes ${limit} where it includes ${path}`, {
    remedy: "look for a file that includes itself, and remove that `include`",
  });
}

export interface ConditionFacts {
  readonly home: string;
  /** This file has the condition. It is undefined for the environment. */
  readonly file: string | undefined;
  readonly gitDirectory: string;
  readonly remoteUrls: readonly string[];
}

/** Decides the condition of an `includeIf`. `onbranch:` never holds: a repository that is fetched into is on none. */
function conditionHolds(condition: string, facts: ConditionFacts): boolean {
  const [, kind, pattern] = /^(gitdir|gitdir\/i|hasconfig:remote\.\*\.url):(.+)$/s.exec(condition) ?? [];
  if (pattern === undefined) return false;
  // Git's patterns have no braces, groups or negation.
  const matches = (glob: string, text: string): boolean =>
    picomatch.isMatch(text, glob.replace(/[(){}|+]/g, "\\$&"), {
      dot: true,
      nonegate: true,
      posix: true,
      windows: false,
      nocase: kind === "gitdir/i",
    });
  if (kind?.startsWith("hasconfig")) return facts.remoteUrls.some((url) => matches(pattern, url));
  const places = [facts.gitDirectory, withoutLinks(facts.gitDirectory)];
  return places.some((place) => matches(directoryGlob(pattern, facts), withSlashes(place)));
}

function directoryGlob(pattern: string, { home, file }: ConditionFacts): string {
  const literal = (path: string): string =>
    withSlashes(path)
      .replace(/[*?[\]]/g, "\\$&")
      .replace(/\/$/, "");
  const placed = pattern
    .replace(/^~(?=\/)/, () => literal(home))
    .replace(/^\.(?=\/)/, () => (file === undefined ? "." : literal(dirname(withoutLinks(file)))));
  return `${/^(?:[a-z]:)?\//i.test(placed) ? "" : "**/"}${placed}${placed.endsWith("/") ? "**" : ""}`;
}

/** The path need not exist. */
function withoutLinks(path: string): string {
  const present = ancestors(path).find((candidate) => existsSync(candidate));
  return present === undefined ? path : join(realpathSync.native(present), relative(present, path));
}

function withSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}
