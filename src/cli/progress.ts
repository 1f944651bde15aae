import type { Task } from "../base/environment.ts";
import { safeLine } from "../report/terminal/safe-text.ts";
import type { OutputStream } from "./terminal.ts";

interface Running {
  readonly title: string;
  steps: number | undefined;
  done: number;
}

const CLEAR_LINE = "\r\x1b[K";
const REDRAW_MILLISECONDS = 100;

/** Shows one status line for all running tasks. It is drawn on a timer, so quick work shows nothing. */
export class Progress {
  private readonly stream: OutputStream;
  private readonly running = new Set<Running>();
  private timer: NodeJS.Timeout | undefined;
  private isDrawn = false;

  constructor(stream: OutputStream) {
    this.stream = stream;
  }

  start(title: string, steps?: number): Task {
    const task: Running = { title, steps, done: 0 };
    this.running.add(task);
    this.timer ??= setInterval(() => this.draw(), REDRAW_MILLISECONDS).unref();
    return {
      advance: (left): void => {
        task.done++;
        if (left !== undefined) task.steps = task.done + left;
      },
      finish: (): void => {
        this.running.delete(task);
        if (this.running.size === 0) this.clear();
      },
    };
  }

  /** Makes way for other output. */
  clear(): void {
    if (this.isDrawn) this.stream.write(CLEAR_LINE);
    this.isDrawn = false;
  }

  private draw(): void {
    if (this.running.size === 0) return;
    const parts = [...this.running].map(({ title, steps, done }) => (steps ? `${title} ${done}/${steps}` : title));
    this.stream.write(CLEAR_LINE + safeLine(parts.join(", ")).slice(0, (this.stream.columns ?? 80) - 1));
    this.isDrawn = true;
  }
}
