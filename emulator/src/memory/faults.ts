/** An access that the guest's mappings do not allow. */
export class MemoryFault extends Error {
  readonly address: bigint;
  readonly write: boolean;
  /** Whether something is mapped there, so that it was the protection that refused. */
  readonly mapped: boolean;
  /** Set by a watcher that has no contents for the page, as past the end of a mapped file. */
  readonly unbacked: true | undefined;

  constructor(address: bigint, write: boolean, mapped: boolean, unbacked?: true) {
    super(`cannot ${write ? "write" : "read"} address 0x${address.toString(16)}`);
    this.address = address;
    this.write = write;
    this.mapped = mapped;
    this.unbacked = unbacked;
  }
}

/** The guest has touched more memory than it is allowed. */
export class MemoryLimitError extends Error {
  constructor(limit: number) {
    super(`the program needs more than its limit of ${limit} bytes of memory`);
  }
}
