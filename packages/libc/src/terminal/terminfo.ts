/** Compiled terminfo descriptions, as term(5) lays them out, by their two-letter termcap names. */
import { type ByteString, byteString } from "@pase/kernel";

const namesIn = (list: string): string[] => list.trim().split(/\s+/);

/** In the order of the file, as far as the last that programs ask for. */
const FLAGS = `
  bw am xb xs xn eo gn hc km hs in da db mi ms os es xt hz ul xo nx 5i HC NR NP ND cc ut hl`;
const NUMBERS = `
  co it li lm sg pb vt ws Nl lh lw ma MW Co pa NC`;
const STRINGS = `
  bt bl cr cs ct cl ce cd ch CC cm do ho vi le CM ve nd ll up vs dc dl ds hd as mb md ti dm mh im mk mp mr so us
  ec ae me te ed ei se ue vb ff fs i1 is i3 if ic al ip kb ka kC kt kD kL kd kM kE kS k0 k1 k; k2 k3 k4 k5 k6 k7
  k8 k9 kh kI kA kl kH kN kP kr kF kR kT ku ke ks l0 l1 la l2 l3 l4 l5 l6 l7 l8 l9 mo mm nw pc DC DL DO IC SF AL
  LE RI SR UP pk pl px ps pf po rp r1 r2 r3 rf rc cv sc sf sr sa st wi ta ts uc hu iP K1 K3 K2 K4 K5 pO rP ac pn
  kB SX RX SA RA XN XF eA LO LF @1 @2 @3 @4 @5 @6 @7 @8 @9 @0 %1 %2 %3 %4 %5 %6 %7 %8 %9 %0 &1 &2 &3 &4 &5 &6 &7
  &8 &9 &0 *1 *2 *3 *4 *5 *6 *7 *8 *9 *0 #1 #2 #3 #4 %a %b %c %d %e %f %g %h %i %j !1 !2 !3 RF F1 F2 F3 F4 F5 F6
  F7 F8 F9 FA FB FC FD FE FF FG FH FI FJ FK FL FM FN FO FP FQ FR FS FT FU FV FW FX FY FZ Fa Fb Fc Fd Fe Ff Fg Fh
  Fi Fj Fk Fl Fm Fn Fo Fp Fq Fr cb MC ML MR Lf SC DK RC CW WG HU DI QD TO PU fh PA WA u0 u1 u2 u3 u4 u5 u6 u7 u8
  u9 op oc Ic Ip sp Sf Sb ZA ZB ZC ZD ZE ZF ZG ZH ZI ZJ ZK ZL ZM ZN ZO ZP ZQ ZR ZS ZT ZU ZV ZW ZX ZY ZZ Za Zb Zc
  Zd Ze Zf Zg Zh Zi Zj Zk Zl Zm Zn Zo Zp Zq Zr Zs Zt Zu Zv Zw Zx Zy Km Mi RQ Gm AF AB`;

/** The size of a number, by the file's magic number. */
const FORMATS: Readonly<Record<number, number>> = { 282: 2, 542: 4 };
const HEADER_SIZE = 12;

export interface Description {
  readonly flags: ReadonlyMap<string, number>;
  readonly numbers: ReadonlyMap<string, number>;
  readonly strings: ReadonlyMap<string, ByteString>;
}

/** Undefined if the bytes are not a whole description. */
export function readDescription(bytes: Uint8Array): Description | undefined {
  if (bytes.length < HEADER_SIZE) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [magic, nameSize, flagCount, numberCount, stringCount, textSize] = [0, 2, 4, 6, 8, 10].map((at) =>
    view.getUint16(at, true),
  );
  const numberSize = FORMATS[magic];
  const flagsAt = HEADER_SIZE + nameSize;
  const numbersAt = (flagsAt + flagCount + 1) & ~1;
  const offsetsAt = numbersAt + numberCount * numberSize;
  const textAt = offsetsAt + stringCount * 2;
  if (numberSize === undefined || textAt + textSize > bytes.length) return undefined;

  /** A negative value means that the terminal lacks the capability. */
  const section = (names: string, start: number, count: number, size: number): [string, number][] => {
    const read = (at: number): number =>
      size === 1 ? view.getInt8(at) : size === 2 ? view.getInt16(at, true) : view.getInt32(at, true);
    const entries = namesIn(names)
      .slice(0, count)
      .map((name, index): [string, number] => [name, read(start + index * size)]);
    return entries.filter(([, value]) => value >= 0);
  };
  const text = byteString(bytes.subarray(textAt, textAt + textSize));
  return {
    flags: new Map(section(FLAGS, flagsAt, flagCount, 1)),
    numbers: new Map(section(NUMBERS, numbersAt, numberCount, numberSize)),
    strings: new Map(
      section(STRINGS, offsetsAt, stringCount, 2).map(([name, at]) => [name, text.slice(at).split("\0", 1)[0]]),
    ),
  };
}
