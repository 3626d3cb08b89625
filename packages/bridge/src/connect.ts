/** What the bridge adds to each side. */
import type { Kernel } from "@pase/kernel";
import { type Header, header } from "@pase/libc";
import { type Declarations, serviceProgram } from "@pase/runtime";
import { Bridge, type BridgeOptions } from "./bridge.ts";
import * as job from "./to-ile/job.ts";
import * as messages from "./to-ile/messages.ts";
import * as objects from "./to-ile/objects.ts";
import * as pointers from "./to-ile/pointers.ts";
import * as procedures from "./to-ile/procedures.ts";
import * as programs from "./to-ile/programs.ts";
import * as signatures from "./to-ile/signatures.ts";
import * as types from "./to-ile/types.ts";
import { Qp2CallPase, Qp2CallPase2 } from "./to-pase/calling.ts";
import { _RETURN } from "./to-pase/entering.ts";
import * as library from "./to-pase/library.ts";
import { Qp2EndPase, Qp2RunPase } from "./to-pase/running.ts";
import { QP2SHELL, QP2SHELL2, QP2TERM } from "./to-pase/shell.ts";

export const bridgeHeaders: readonly Header[] = [
  header("as400_types.h", types),
  header("as400_protos.h", procedures, signatures, objects, programs, pointers, job, { _RETURN }),
  header("os400msg.h", messages),
];

export const PASE_OBJECTS: Declarations = {
  QP2SHELL,
  QP2SHELL2,
  QP2TERM,
  QP2USER: serviceProgram(
    { Qp2RunPase, Qp2EndPase, Qp2CallPase, Qp2CallPase2, ...library },
    { summary: "Runs PASE programs, and calls into them." },
  ),
};

export const connect = (kernel: Kernel, options: BridgeOptions): Bridge => new Bridge(kernel, PASE_OBJECTS, options);
