/** `__start`, which takes a new process from the loader to `main` and then to `exit`, by AIX's conventions. */
import { MappingClass } from "@pase/xcoff";
import {
  addis,
  BCTRL,
  BLR,
  li,
  loadPointer,
  mr,
  mtctr,
  restoreToc,
  saveToc,
  storePointer,
  stw,
  TOC_POINTER,
  TRAP,
} from "./instructions.ts";
import type { LinkSymbol } from "./model.ts";
import type { SymbolTable } from "./symbol-table.ts";
import type { Instruction, Synthesizer } from "./synthesizer.ts";

export const START = "__start";

/** The upper half of `__crt0v`, which tells the library that it is to run the constructors. */
const CRT0_VERSION = 0x0601;
/** Where argc, argv and envp arrive in a 64-bit process. A 32-bit one keeps them there too. */
const [ARGC, ARGV, ENVP] = [14, 15, 16];
/** A 32-bit process hands the library its `crt0_data` here. */
const CRT0_DATA = 31;
/** A 64-bit process is given a block of the loader's, and the descriptor of the routine that initialises it. */
const Loader = { block: 18, routine: 19, stateOffset: 288, crt0DataOffset: 24 };

/** Returns the descriptor of `__start`. */
export function makeStartUp(make: Synthesizer, symbols: SymbolTable): LinkSymbol {
  const variable = (name: string): LinkSymbol => symbols.reference(name, { mappingClass: MappingClass.RW });
  const argc = make.pointers("p_xargc", MappingClass.RW, [undefined]);
  const threadsInit = make.function("__threads_init", [BLR]);
  const startUpHook = make.pointers("__C_runtime_pstartup", MappingClass.RW, [undefined]);
  const crt0Fields = make.width === 32 ? [argc, threadsInit, undefined, startUpHook] : [argc, threadsInit, startUpHook];
  const crt0Data = make.pointers("crt0_data", MappingClass.RW, crt0Fields);

  const initialise = (): Instruction[] =>
    make.width === 32
      ? [make.loadAddress(CRT0_DATA, crt0Data), ...make.call(symbols.reference(".__mod_init"))]
      : [
          make.loadAddress(9, crt0Data),
          loadPointer(64, 10, Loader.stateOffset, Loader.block),
          storePointer(64, 9, Loader.crt0DataOffset, 10),
          mr(3, Loader.block),
          make.loadAddress(4, variable("__n_pthreads")),
          make.loadAddress(5, symbols.reference("__mod_init", { mappingClass: MappingClass.DS })),
          saveToc(64),
          loadPointer(64, 0, 0, Loader.routine),
          loadPointer(64, TOC_POINTER, 8, Loader.routine),
          mtctr(0),
          BCTRL,
          restoreToc(64),
        ];
  const storeWord = (symbol: LinkSymbol, register: number): Instruction[] => [
    make.loadAddress(10, symbol),
    stw(register, 0, 10),
  ];

  return make.function(START, [
    ...(make.width === 32 ? [mr(ARGC, 3), mr(ARGV, 4), mr(ENVP, 5)] : []),
    ...storeWord(argc, ARGC),
    addis(9, 0, CRT0_VERSION),
    ...storeWord(variable("__crt0v"), 9),
    ...initialise(),
    li(9, 0),
    ...storeWord(variable("errno"), 9),
    mr(3, ARGC),
    mr(4, ARGV),
    mr(5, ENVP),
    ...make.call(symbols.reference(symbols.redirect(".main"))),
    ...make.call(symbols.reference(".exit")),
    TRAP,
  ]);
}
