import { ErrnoError } from "../errno.ts";

const MIB = 2 ** 20;

/** Processes in one machine, zombies included. */
export const MAX_PROCESSES = 256;
/** Threads in one process. */
export const MAX_THREADS = 4096;
/** Bytes of arguments and environment together, with their terminators. */
export const MAX_ARGUMENT_BYTES = 2 * MIB;
export const MAIN_STACK_SIZE = 32 * MIB;

export interface Limit {
  readonly soft: number;
  readonly hard: number;
}

const UNLIMITED: Limit = { soft: Infinity, hard: Infinity };

/** In the order of AIX's RLIMIT_ numbers. */
const DEFAULTS = {
  CPU: UNLIMITED,
  FSIZE: UNLIMITED,
  DATA: UNLIMITED,
  STACK: { soft: MAIN_STACK_SIZE, hard: 256 * MIB },
  CORE: { soft: 0, hard: Infinity },
  RSS: UNLIMITED,
  AS: UNLIMITED,
  NOFILE: { soft: 2000, hard: 65_534 },
  THREADS: { soft: MAX_THREADS, hard: MAX_THREADS },
  NPROC: { soft: MAX_PROCESSES, hard: MAX_PROCESSES },
} satisfies Record<string, Limit>;

export type Resource = keyof typeof DEFAULTS;

export const RESOURCES = Object.keys(DEFAULTS) as Resource[];

export class ResourceLimits {
  readonly #limits: Record<Resource, Limit>;

  constructor(parent?: ResourceLimits) {
    this.#limits = { ...(parent ? parent.#limits : DEFAULTS) };
  }

  get(resource: Resource): Limit {
    return this.#limits[resource];
  }

  /** Only a privileged caller may raise a hard limit, and then no further than where it began. */
  set(resource: Resource, { soft, hard }: Limit, privileged = false): void {
    if (soft > hard) throw new ErrnoError("EINVAL");
    // Asking for "unlimited" is how programs ask for the most, so it is cut down rather than refused.
    const most = DEFAULTS[resource].hard;
    if (Math.min(hard, most) > this.#limits[resource].hard && !privileged) throw new ErrnoError("EPERM");
    this.#limits[resource] = { soft: Math.min(soft, most), hard: Math.min(hard, most) };
  }
}
