const TICK_MS = 100;
/** Laborious work is given this many times the patience. */
export const LABORIOUS_FACTOR = 5;

/**
 * Notices that a server has gone silent. It counts ticks rather than time: while the run is busy with its checks, an
 * answer may be waiting unread, and that is not the server's fault.
 */
export class Watchdog {
  private readonly patience: number;
  private readonly progress: () => number | undefined;
  private readonly giveUp: (waited: number) => void;
  private watched = 0;
  private laborious = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `progress` gives a number that changes whenever something arrives, or undefined while nothing is expected. */
  constructor(patience: number, progress: () => number | undefined, giveUp: (waited: number) => void) {
    this.patience = patience;
    this.progress = progress;
    this.giveUp = giveUp;
  }

  async watch<T>(work: Promise<T>, isLaborious = false): Promise<T> {
    if (this.watched++ === 0) this.start();
    if (isLaborious) this.laborious++;
    try {
      return await work;
    } finally {
      if (isLaborious) this.laborious--;
      if (--this.watched === 0) clearInterval(this.timer);
    }
  }

  private start(): void {
    let last: number | undefined;
    let silence = 0;
    this.timer = setInterval(() => {
      const current = this.progress();
      silence = current === undefined || current !== last ? 0 : silence + TICK_MS;
      last = current;
      const limit = this.patience * (this.laborious > 0 ? LABORIOUS_FACTOR : 1);
      if (silence >= limit) this.giveUp(limit);
    }, TICK_MS).unref();
  }
}
