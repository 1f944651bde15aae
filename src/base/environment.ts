export type LogLevel = "error" | "warn" | "info" | "debug" | "trace";

/** A task is a running piece of slow work, such as a batch of downloads. */
export interface Task {
  /** Work that grows as it goes says how many steps are `left`. */
  advance(left?: number): void;
  finish(): void;
}

export type Variables = Readonly<Record<string, string | undefined>>;

/** This is all that the code below the command line may know of the outside world. */
export interface Environment {
  readonly cwd: string;
  readonly home: string;
  readonly platform: NodeJS.Platform;
  readonly architecture: NodeJS.Architecture;
  readonly variables: Variables;
  /** One moment stands for the whole run, so that all its deadlines agree. */
  readonly now: Date;
  log(level: LogLevel, message: string): void;
  startTask(title: string, steps?: number): Task;
}
