// Runs the built command again and again in one process, which saves starting Node.js and compiling the bundle.
// Each run has its own arguments, variables and working directory, and loads the bundle's modules afresh.
const { dirname, join } = require("node:path");

const [node, , command] = process.argv;
const launcher = join(dirname(command), "../dist/launch.cjs");
const reallyExit = process.exit;
const home = process.cwd();

const listeners = () => process.eventNames().flatMap((name) => process.rawListeners(name).map((call) => [name, call]));

const isBusy = (...harmless) =>
  process.getActiveResourcesInfo().some((kind) => ![...harmless, "CloseReq"].includes(kind));

// Standard input can be read only once.
let stdin;
const { get: openStdin } = Object.getOwnPropertyDescriptor(process, "stdin");
Object.defineProperty(process, "stdin", { get: () => (stdin ??= openStdin.call(process)) });
const hasReadStdin = () => stdin !== undefined && (stdin.readableFlowing !== null || stdin.destroyed);

function report() {
  process.chdir(home);
  process.channel.ref();
  process.send(process.exitCode);
  process.exitCode = undefined;
}

process.on("message", ({ args, cwd, env }) => {
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.argv = [node, command, ...args];

  const before = new Set(listeners().map(([, call]) => call));
  process.exit = (status = process.exitCode ?? 0) => {
    // Work that is still under way must stop, and only the end of the process does that.
    // A connection that has just closed leaves a callback, so that gets one turn to show whether it starts anything.
    if (isBusy("Immediate") || hasReadStdin()) reallyExit(status);
    process.exitCode = status;
    process.emit("exit", status);
    for (const [name, call] of listeners()) if (!before.has(call)) process.off(name, call);
    // This function returns, unlike the real one. The first exit code stands if the run goes on to call it again.
    process.exit = () => reallyExit(status);
    setImmediate(() => (isBusy() ? reallyExit(status) : report()));
  };

  // A run that never calls `exit` ends the process as it would end its own.
  process.channel.unref();
  for (const file of [command, launcher]) delete require.cache[file];
  require(command);
});
