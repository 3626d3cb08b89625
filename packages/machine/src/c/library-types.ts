import type { ErrnoName } from "@pase/kernel";
import type { Exit } from "../results.ts";
import type { CInput, CSignature, CValue, GuestMemory } from "./types.ts";

export type Signatures = Readonly<Record<string, CSignature>>;

type InputsOf<Types extends readonly unknown[]> = { -readonly [Index in keyof Types]: CInput<Types[Index]> };

/** A shared library, loaded in a process of its own. Its variables keep their values from one call to the next. */
export interface SharedLibrary<S extends Signatures = Signatures> extends AsyncDisposable {
  /** Calls run in the order of their making. One that crashes rejects, and so do all after it. */
  readonly functions: {
    readonly [Name in keyof S]: (...args: InputsOf<S[Name]["parameters"]>) => Promise<CValue<S[Name]["result"]>>;
  };
  readonly memory: GuestMemory;
  /** What the last call set errno to, if it set it. */
  readonly errno: ErrnoName | undefined;
  /** All that the library has written so far. */
  readonly stdout: string;
  readonly stderr: string;
  /** Ends the process by `exit(0)`, which runs the library's destructors. */
  close(): Promise<Exit>;
}
