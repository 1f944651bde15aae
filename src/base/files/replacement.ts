import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsyncSync,
  ftruncateSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { systemCodeOf } from "../failure.ts";
import { removeQuietly, temporarySibling } from "./atomic-write.ts";
import { mayBeInUse, move } from "./in-use.ts";

/**
 * New content is written beside the file first, so a full disk or a missing permission shows while the file is still
 * untouched. The file keeps its links, mode and owner. All methods throw system errors.
 */
export class StagedWrite {
  private readonly target: string;
  private readonly temporary: string;
  private readonly stats: Stats | undefined;
  /** A rename would cut the file off from its other hard links, or hand it to another owner. */
  private needsOverwrite = false;

  constructor(path: string) {
    this.stats = statSync(path, { throwIfNoEntry: false });
    this.target = this.stats ? realpathSync(path) : endOfLinks(path);
    this.temporary = temporarySibling(this.target);
  }

  prepare(content: string | Uint8Array): void {
    const { stats } = this;
    if (stats) accessSync(this.target, constants.W_OK);
    else mkdirSync(dirname(this.target), { recursive: true });
    withDescriptor(openSync(this.temporary, "wx", stats?.mode), (descriptor) => {
      writeFileSync(descriptor, content);
      if (stats) this.needsOverwrite = stats.nlink > 1 || !copyOwnerAndMode(stats, descriptor);
      fsyncSync(descriptor);
    });
  }

  commit(): void {
    try {
      if (!this.needsOverwrite) {
        move(this.temporary, this.target);
        return;
      }
    } catch (error) {
      // A file that is mounted into a container cannot be renamed over, nor one that Windows has open.
      if (systemCodeOf(error) !== "EBUSY" && !mayBeInUse(error)) throw error;
    }
    const old = readFileSync(this.target);
    try {
      overwrite(this.target, readFileSync(this.temporary));
    } catch (error) {
      overwrite(this.target, old);
      throw error;
    }
  }

  /** Undoes a commit. `old` is absent if that created the file. */
  revert(old: Uint8Array | undefined): void {
    if (old) overwrite(this.target, old);
    else removeQuietly(this.target);
  }

  cleanUp(): void {
    removeQuietly(this.temporary);
  }
}

/** `path` may be a dangling link, so the new file may have to be created elsewhere. */
function endOfLinks(path: string): string {
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? endOfLinks(resolve(realpathSync(dirname(path)), readlinkSync(path))) : path;
}

function copyOwnerAndMode({ uid, gid, mode }: Stats, descriptor: number): boolean {
  try {
    fchownSync(descriptor, uid, gid);
    fchmodSync(descriptor, mode);
    return true;
  } catch {
    return false;
  }
}

/** It truncates last, so the old content's room on the disk is not given up before the new content is written. */
function overwrite(path: string, content: Uint8Array): void {
  withDescriptor(openSync(path, "r+"), (descriptor) => {
    writeFileSync(descriptor, content);
    ftruncateSync(descriptor, content.length);
  });
}

function withDescriptor(descriptor: number, work: (descriptor: number) => void): void {
  try {
    work(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
