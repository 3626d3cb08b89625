/** V8's bytecode for the bundle, kept for the user alone. Whatever is wrong with a cache, it is only ignored. */
import {
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";

const KEPT_FILES = 8;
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
  return sum >>> 0;
}

export class BytecodeCache {
  private readonly folder = cacheFolder();
  private readonly name: string;

  constructor(bundleDigest: string) {
    this.name = `${bundleDigest}-${process.versions.v8}-${process.arch}.bytecode`;
  }

  read(): Uint8Array | undefined {
    if (!this.folder) return undefined;
    try {
      const descriptor = openSync(join(this.folder, this.name), "r");
      const { uid, mode } = fstatSync(descriptor);
      const file = readFileSync(descriptor);
      closeSync(descriptor);
      if (process.getuid && (uid !== process.getuid() || mode & WRITABLE_BY_OTHERS)) return undefined;
      const bytes = file.subarray(HEADER_BYTES);
      return file.readUInt32LE(0) === checksum(bytes) ? bytes : undefined;
    } catch {
      return undefined;
    }
  }

  write(make: () => Uint8Array): void {
    const { folder } = this;
    if (!folder) return;
    const draft = join(folder, `${process.pid}.bytecode`);
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      const file = Buffer.concat([Buffer.alloc(HEADER_BYTES), make()]);
      file.writeUInt32LE(checksum(file.subarray(HEADER_BYTES)), 0);
      writeFileSync(draft, file, { mode: 0o600 });
      renameSync(draft, join(folder, this.name));
      const paths = readdirSync(folder).flatMap((name) => (name.endsWith(".bytecode") ? [join(folder, name)] : []));
      paths.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
      for (const path of paths.slice(KEPT_FILES)) rmSync(path);
    } catch {
      // A read-only or full disk only means that the next start is as slow as this one.
    }
  }
}
