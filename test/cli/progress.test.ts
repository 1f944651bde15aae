import { afterEach, expect, it, vi } from "vitest";
import { Progress } from "../../src/cli/progress.ts";

afterEach(() => vi.useRealTimers());

it("raises the total when the work grows", () => {
  vi.useFakeTimers();
  const written: string[] = [];
  const task = new Progress({ isTerminal: true, columns: 30, write: (text) => written.push(text) }).start("index", 1);
  for (const left of [4, 3]) task.advance(left);
  vi.advanceTimersByTime(100);
  expect(written).toEqual(["\r\x1b[Kindex 2/5"]);
});

it("shows slow work on one line, and leaves nothing behind", () => {
  vi.useFakeTimers();
  const written: string[] = [];
  const progress = new Progress({ isTerminal: true, columns: 30, write: (text) => written.push(text) });
  progress.start("quick").finish();
  vi.advanceTimersByTime(100);
  expect(written).toEqual([]);

  const tasks = [progress.start("crates", 3), progress.start("a database with a long name")];
  tasks[0].advance();
  vi.advanceTimersByTime(100);
  for (const task of tasks) task.finish();
  expect(written).toEqual(["\r\x1b[Kcrates 1/3, a database with a", "\r\x1b[K"]);
});
