// Compiled from math/shortcuts.c by scripts/libc/generate-guest-code.ts.

export const copysign = {
  32: "fc2208104e800020",
  64: "fc2208104e800020",
};

export const round = {
  32: "fc200b104e800020",
  64: "fc200b104e800020",
};

export const fma = {
  32: "fc2118ba4e800020",
  64: "fc2118ba4e800020",
};

export const fmaf = {
  32: "ec2118ba4e800020",
  64: "ec2118ba4e800020",
};
