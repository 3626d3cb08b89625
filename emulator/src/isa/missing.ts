/** The facilities that a program may use on some POWER processor, and that this one refuses by name. */
import { MFSPR, MTSPR, specialRegisterOf } from "./special-registers.ts";

interface Opcodes {
  readonly primary: number;
  /** The ten bits of an X form, and the last five of them. */
  readonly extended: number;
  readonly column: number;
  /** The register of an `mfspr` or an `mtspr`, or else -1. */
  readonly register: number;
}

/** From `tbegin.` to `trechkpt.`, the extended opcodes step by 32. */
const FIRST_TRANSACTIONAL = 654;
/** The arithmetic, masks and shifts of POWER and POWER2, most of which work through the MQ register. */
const POWER_ARITHMETIC = [107, 264, 331, 360, 363, 488];
const POWER_OTHERS = [
  29, 152, 153, 184, 216, 217, 248, 277, 531, 537, 541, 664, 665, 696, 728, 729, 760, 920, 921, 952,
];

const within = (value: number, first: number, last: number): boolean => first <= value && value <= last;

const FACILITIES: Record<string, (opcodes: Opcodes) => boolean> = {
  "decimal floating point": ({ primary, column }) => (primary === 59 || primary === 63) && within(column, 2, 3),
  "transactional memory": ({ primary, extended, column, register }) =>
    within(register, 128, 131) ||
    (primary === 31 && column === (FIRST_TRANSACTIONAL & 31) && extended >= FIRST_TRANSACTIONAL),
  "the performance monitor": ({ primary, extended, register }) =>
    within(register, 768, 782) ||
    within(register, 800, 806) ||
    (primary === 19 && extended === 146) ||
    (primary === 31 && (extended === 302 || extended === 430)),
  "storage protection keys": ({ register }) => register === 13,
  "the part of POWER that PowerPC dropped": ({ primary, extended, register }) =>
    primary === 9 ||
    primary === 22 ||
    [0, 4, 5].includes(register) ||
    (primary === 31 && (POWER_ARITHMETIC.includes(extended & 0x1ff) || POWER_OTHERS.includes(extended))),
};

export function missingFacility(word: number): string | undefined {
  const [primary, extended] = [word >>> 26, (word >>> 1) & 0x3ff];
  const register = primary === 31 && (extended === MFSPR || extended === MTSPR) ? specialRegisterOf(word) : -1;
  return Object.keys(FACILITIES).find((name) =>
    FACILITIES[name]({ primary, extended, column: extended & 31, register }),
  );
}
