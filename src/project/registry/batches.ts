import type { Environment, Task } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";

const PARALLEL_DOWNLOADS = 32;
const NAMES_SHOWN = 5;

/** The run is offline, and needs something that is not on this machine. */
export class NotDownloaded extends Failure {
  readonly subject: string;

  constructor(subject: string, notes: readonly string[] = [], others: readonly string[] = []) {
    const more = others.length > NAMES_SHOWN ? ", ..." : "";
    const what = others.length === 0 ? `${subject} is` : `${subject} and ${others.length} more are`;
    super(`${what} not downloaded, and this run is offline`, {
      notes:
        others.length === 0 ? notes : [...notes, `also missing: ${others.slice(0, NAMES_SHOWN).join(", ")}${more}`],
      remedy: "run `deny fetch` with network access, or run without --offline and --frozen",
    });
    this.subject = subject;
  }
}

/** Runs batches of look-ups, of which some may turn into downloads, and shows progress once one does. */
export class Batches {
  private readonly environment: Environment;
  private pending = 0;
  private task: Task | undefined;

  constructor(environment: Environment) {
    this.environment = environment;
  }

  /** The first failure ends the batch, except that all that is missing offline is gathered into one. */
  async map<T, R>(items: readonly T[], work: (item: T) => R | Promise<R>, atOnce = PARALLEL_DOWNLOADS): Promise<R[]> {
    const results = new Array<R>(items.length);
    const missing: NotDownloaded[] = [];
    let next = 0;
    let left = items.length;
    const drain = async (): Promise<void> => {
      while (next < items.length) {
        const index = next++;
        try {
          const result = work(items[index] as T);
          results[index] = result instanceof Promise ? await result : result;
        } catch (error) {
          if (!(error instanceof NotDownloaded)) throw error;
          missing[index] = error;
        }
        if (left === 0) return;
        left--;
        this.pending--;
        this.task?.advance(this.pending);
      }
    };
    this.pending += left;
    try {
      await Promise.all(Array.from({ length: Math.min(atOnce, left) }, drain));
    } finally {
      this.pending -= left;
      left = 0;
      this.finishIfIdle();
    }
    const [first, ...others] = new Map(missing.flat().map((error) => [error.subject, error])).values();
    if (!first) return results;
    const subjects = others.map(({ subject }) => subject);
    throw new NotDownloaded(first.subject, first.notes, subjects);
  }

  /** It is called before each use of the network. */
  announce(title: string): void {
    if (this.pending > 0) this.task ??= this.environment.startTask(title, this.pending);
  }

  private finishIfIdle(): void {
    if (this.pending > 0) return;
    this.task?.finish();
    this.task = undefined;
  }
}

/** Goes on at once with a value that is already there: thousands of needless promises show in a warm run. */
export function andThen<T, R>(value: T | Promise<T>, next: (value: T) => R | Promise<R>): R | Promise<R> {
  return value instanceof Promise ? value.then(next) : next(value);
}
