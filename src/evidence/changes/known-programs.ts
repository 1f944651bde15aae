const oneOf = (text: string): string => text.trim().split(/\s+/).join("|");

const DOWNLOADERS = oneOf(`
  curl wget wget2 aria2c powershell pwsh bitsadmin certutil mshta nc ncat netcat socat telnet ssh scp sftp ftp tftp
  nslookup npx
`);
/** These programs fetch only when one of their words tells them to. */
const FETCHING_VERBS: ReadonlyMap<string, readonly string[]> = new Map([
  ["git", ["clone", "fetch", "pull", "push", "ls-remote"]],
  ["svn", ["checkout", "co", "export"]],
  ["hg", ["clone", "pull"]],
  ["gh", ["api", "gist", "release", "repo"]],
  ["cargo", ["install"]],
  ["pip", ["install", "download"]],
  ["pip3", ["install", "download"]],
  ["npm", ["install", "i", "ci", "exec"]],
]);
/** They run what their arguments say. */
const RUNNERS = new RegExp(
  `^(?:${oneOf(`
    sh bash zsh dash ash ksh fish busybox cmd comspec shell env sudo doas nohup setsid timeout xargs start
    python[\\d.]* py node deno bun perl ruby php osascript wscript cscript
  `)})$`,
);
/** Cargo's variables for them, such as `RUSTC`, are spelt alike. A target may stand before, and a version after. */
const BUILD_TOOLS = new RegExp(
  `(?:^|[-_])(?:${oneOf(`
    rustc rustdoc rustfmt rustup cargo rustc_wrapper rustc_workspace_wrapper cc cxx c\\+\\+ gcc g\\+\\+ clang clang\\+\\+
    cl compiler emcc nvcc as nasm yasm ml ml64 ar ranlib ld lld link lib nm objcopy strip dlltool windres rc libtool lipo
    config pkgconf cmake make gmake nmake ninja meson msbuild autoreconf bison flex protoc bindgen git xcrun xcode-select
    xcodebuild vswhere uname sw_vers freebsd-version ldd getconf
  `)})(?:-[\\d.]+)?$`,
);
const DOWNLOADER = new RegExp(`^(?:${DOWNLOADERS})$`);
const SHELL_WORDS = /^(?:if|then|else|elif|do|while|until|exec|eval|command|time|call|!|-.*|\/[a-z]|\w+=.*|\d+)$/;
/** Scripts reach the network by these without another program. */
const SCRIPTED_NETWORK =
  /\/dev\/(?:tcp|udp)\/|\b(?:Invoke-WebRequest|Invoke-RestMethod|Net\.WebClient|Start-BitsTransfer|urllib\.request|urlopen|urlretrieve|requests\.(?:get|post)|http\.client|socket\.socket|https?\.(?:get|request)|LWP::\w+|Net::HTTP|XMLHTTP)\b|\bfetch\(['"`]http/i;

/** `C:\Tools\Curl.exe` is `curl`. */
export function programName(written: string): string {
  const name = written.slice(Math.max(written.lastIndexOf("/"), written.lastIndexOf("\\")) + 1);
  return name.toLowerCase().replace(/\.(?:exe|bat|cmd|com)$/, "");
}

export function isBuildTool(program: string): boolean {
  return BUILD_TOOLS.test(program);
}

export function isRunner(program: string): boolean {
  return RUNNERS.test(program);
}

/** Names a program if it fetches or sends with these arguments, as in `curl` or `git clone`. */
export function downloaderOf(program: string, hasArgument: (word: string) => boolean): string | undefined {
  if (DOWNLOADER.test(program)) return program;
  const verb = FETCHING_VERBS.get(program)?.find(hasArgument);
  return verb && `${program} ${verb}`;
}

/** Finds the downloaders that a line of a script starts. A word that is only printed or looked up starts nothing. */
export function downloadersInLine(line: string): string[] {
  if (/^\s*(?:#|\/\/|::|rem\s)/i.test(line)) return [];
  const found = line.split(/[;|&(`]/).flatMap((command) => {
    const words = command
      .split(/[\s,[\])]+/)
      .map((word) => word.replace(/["']|^[@{]$/g, ""))
      .filter(Boolean);
    const start = words.findIndex((word) => !SHELL_WORDS.test(word) && !isRunner(programName(word)));
    if (start < 0 || (words[start - 2] === "command" && words[start - 1] === "-v")) return [];
    return downloaderOf(programName(words[start] ?? ""), (word) => words.includes(word, start)) ?? [];
  });
  const scripted = SCRIPTED_NETWORK.exec(line)?.[0];
  return scripted ? [...found, scripted.replace(/\(.*/, "")] : found;
}
