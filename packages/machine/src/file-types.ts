export interface FileInformation {
  type: "file" | "directory" | "symlink" | "fifo" | "socket" | "characterDevice" | "blockDevice";
  size: number;
  /** The permission bits, such as 0o644. */
  mode: number;
  modified: Date;
  /** The CCSID that the file is tagged with, if it is. */
  ccsid: number | undefined;
}

/** A machine's files, by the paths that guests use. A failure is an `Error` with a `code` such as `ENOENT`. */
export interface Files {
  /** Text is decoded from `ccsid`, or else the file's own, or else the PASE CCSID. */
  read(path: string, options?: { ccsid?: number }): string;
  readBytes(path: string): Uint8Array;
  /** Makes the directories on the way too. With `ccsid`, text is encoded in it and the file is tagged with it. */
  write(path: string, data: string | Uint8Array, options?: { ccsid?: number; mode?: number }): void;
  exists(path: string): boolean;
  /** Of a symbolic link, it describes the link itself. */
  stat(path: string): FileInformation;
  /** The names in a directory, sorted. */
  list(path: string): string[];
  makeDirectory(path: string, options?: { mode?: number }): void;
  symlink(target: string, path: string): void;
  /** Removes a file, or a directory and all that it holds. */
  remove(path: string): void;
}
