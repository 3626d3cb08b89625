import type { Lane } from "../data.ts";

export const LANE_NAMES: Readonly<Record<Lane, string>> = {
  program: "Program",
  library: "C library",
  kernel: "Kernel",
  bridge: "Bridge",
  ile: "ILE",
};

export const count = (value: number): string => value.toLocaleString("en-US");

export const counted = (value: number, one: string, many = `${one}s`): string =>
  `${count(value)} ${value === 1 ? one : many}`;

const significant = (value: number): string =>
  value >= 100 ? count(Math.round(value)) : String(Number(value.toPrecision(3)));

export function duration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${significant(milliseconds / 1000)} s`;
  if (milliseconds >= 1) return `${significant(milliseconds)} ms`;
  return milliseconds >= 0.001 ? `${significant(milliseconds * 1000)} µs` : "<1 µs";
}

export function size(bytes: number): string {
  const units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
  const power = Math.floor(Math.log2(Math.max(bytes, 1)) / 10);
  return `${significant(bytes / 1024 ** power)} ${units[power]}`;
}

export const percent = (part: number, whole: number): string =>
  part < whole / 200 ? "<1%" : `${Math.round((100 * part) / (whole || 1))}%`;
