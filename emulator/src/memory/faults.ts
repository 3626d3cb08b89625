/** An access that the guest's mappings do not allow. */
export class MemoryFault extends Error {
  readonly address: bigint;
  readonly write: boolean;
  /** Whether something is mapped there, so that it was the protection that refused. */
  readonly mapped: boolean;

  constructor(address: bigint, write: boolean, mapped: boolean) {
    super(`cannot ${write ? "write" : "read"} address 0x${address.toString(16)}`);
    this.address = address;
    this.write = write;
    this.mapped = mapped;
  }
}

/** The guest has touched more memory than it is allowed. */
export class MemoryLimitError extends Error {
  constructor(limit: number) {
    super(`the program needs more than its limit of ${limit} bytes of memory`);
  }
}
