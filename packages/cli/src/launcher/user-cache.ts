/** Files that make later runs quicker, kept for the user alone. Whatever is wrong with one, it is only ignored. */
import fs from "node:fs";
import { join } from "node:path";

const KEPT = { files: 200, bytes: 256 << 20 } as const;
const SUFFIX = ".pase-cache";
const HEADER_BYTES = 8;
const WRITABLE_BY_OTHERS = 0o022;

/** `PASE_CACHE` names the folder, or is `off`. */
function cacheFolder(): string | undefined {
  const { PASE_CACHE, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  if (PASE_CACHE) return PASE_CACHE === "off" ? undefined : PASE_CACHE;
  const caches = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, ".cache"));
  return caches ? join(caches, "pase") : undefined;
}

/** V8 trusts the bytes that it is given, so damage must be found first. Node's own checksums take longer to load. */
function checksum(bytes: Uint8Array): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  let sum = bytes.length;
  for (let i = 0; i < words.length; i++) sum = (Math.imul(sum, 31) + words[i]) | 0;
  for (let i = 4 * words.length; i < bytes.length; i++) sum = (Math.imul(sum, 31) + bytes[i]) | 0;
  return sum >>> 0;
}

/** Removes the files that were used longest ago. */
function trim(folder: string): void {
  const names = fs.readdirSync(folder).filter((name) => name.endsWith(SUFFIX));
  const files = names.map((name) => ({ path: join(folder, name), status: fs.statSync(join(folder, name)) }));
  files.sort((a, b) => b.status.mtimeMs - a.status.mtimeMs);
  let total = 0;
  for (const [index, { path, status }] of files.entries()) {
    total += status.size;
    if (index >= KEPT.files || total > KEPT.bytes) fs.rmSync(path);
  }
}

export class UserCache {
  private readonly folder = cacheFolder();
  private readonly prefix: string;

  constructor(bundleDigest: string) {
    this.prefix = `${bundleDigest}-${process.versions.v8}-${process.arch}`;
  }

  get isOn(): boolean {
    return this.folder !== undefined;
  }

  read(name: string): Uint8Array | undefined {
    if (!this.folder) return undefined;
    return this.load(this.folder, name, (descriptor, { uid, mode }) => {
      if (process.getuid && (uid !== process.getuid() || mode & WRITABLE_BY_OTHERS)) return false;
      this.touch(descriptor);
      return true;
    });
  }

  /** Reads what the build left in the package. Whoever could change that could change the code too. */
  readPackaged(folder: string, name: string): Uint8Array | undefined {
    return this.load(folder, name, () => true);
  }

  /** The file appears whole or not at all, so runs in parallel cannot spoil it. */
  writeAtExit(name: string, make: () => Uint8Array): void {
    const { folder } = this;
    if (!folder) return;
    process.once("exit", () => {
      try {
        const draft = join(folder, `${process.pid}-${Math.random()}${SUFFIX}`);
        fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
        const file = Buffer.concat([Buffer.alloc(HEADER_BYTES), make()]);
        file.writeUInt32LE(checksum(file.subarray(HEADER_BYTES)), 0);
        fs.writeFileSync(draft, file, { mode: 0o600, flag: "wx" });
        fs.renameSync(draft, this.pathOf(folder, name));
        trim(folder);
      } catch {
        // A read-only or full disk only means that the next run is as slow as this one.
      }
    });
  }

  private pathOf(folder: string, name: string): string {
    return join(folder, `${this.prefix}-${name}${SUFFIX}`);
  }

  private load(
    folder: string,
    name: string,
    accept: (descriptor: number, status: fs.Stats) => boolean,
  ): Uint8Array | undefined {
    let descriptor: number | undefined;
    try {
      descriptor = fs.openSync(this.pathOf(folder, name), "r");
      const status = fs.fstatSync(descriptor);
      if (!accept(descriptor, status)) return undefined;
      const file = Buffer.allocUnsafeSlow(Math.min(status.size, KEPT.bytes));
      const bytes = file.subarray(HEADER_BYTES, fs.readSync(descriptor, file));
      return file.readUInt32LE(0) === checksum(bytes) ? bytes : undefined;
    } catch {
      return undefined;
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
  }

  private touch(descriptor: number): void {
    try {
      fs.futimesSync(descriptor, new Date(), new Date());
    } catch {
      // A cache on a read-only disk still serves.
    }
  }
}
