/** The registers that AIX's calling convention gives a role. */
export const Register = { stack: 1, toc: 2, result: 3, firstArgument: 3, environment: 11, thread: 13 } as const;

export const ARGUMENT_REGISTERS = 8;
/** The first general register, and the first floating-point one, that a function must preserve. */
export const FIRST_PRESERVED = 14;
export const INSTRUCTION_SIZE = 4;
export const STACK_ALIGNMENT = 16;

/** Offsets and sizes in a stack frame, whose first word is the back chain. */
export const STACK_FRAME = {
  32: { savedLink: 8, ninthArgument: 56, minimumSize: 64, redZone: 224 },
  64: { savedLink: 16, ninthArgument: 112, minimumSize: 112, redZone: 288 },
} as const;

export const alignUp = (value: number, alignment: number): number => Math.ceil(value / alignment) * alignment;
export const alignDown = (value: number, alignment: number): number => Math.floor(value / alignment) * alignment;
