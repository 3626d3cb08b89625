import { Status } from "../codegen/protocol.ts";
import type { CoreExports } from "../interpreter/core.ts";
import type { Memory } from "../memory/memory.ts";

/** When code is translated: never, as soon as it has run, or once so many instructions have been interpreted from it. */
export type Translation = "never" | "eager" | number;

export class Translator {
  readonly statistics = { instructionsTranslated: 0, units: 0, modules: 0, translationMilliseconds: 0 };

  constructor(memory: Memory, _core: CoreExports, _translation?: Translation) {
    memory.backing.view.setInt32(Status.heatLimit, -1, true);
  }

  hot(_high: number, _low: number): void {}
  jumped(_site: number, _target: number): void {}
  forgetPage(_page: number): void {}
  useExactForms(): void {}
}
