/** Run units. In ILE one is an activation group. In OPM one lasts as long as its main program, and they nest. */
import type { Call } from "../calls/call.ts";
import type { Procedure } from "../calls/declarations.ts";
import { escapeMessage } from "../messages/escape.ts";
import type { IbmObject } from "../objects/objects.ts";
import type { ProcedurePointer } from "../storage/pointers.ts";
import type { ProgramState } from "./state.ts";

export interface RunUnit<Handler = IbmObject | ProcedurePointer> {
  /** Only an OPM run unit has a main program. */
  readonly main?: Call;
  /** The programs that it has called, which are active until it ends. */
  readonly programs: Map<Procedure, ProgramState>;
  handler: Handler | undefined;
  /** Whether its error handler is running. */
  isResponding: boolean;
  /** The id of the error that is ending it. */
  failure?: string;
}

export const ileRunUnit = (): RunUnit<ProcedurePointer> => ({
  programs: new Map(),
  handler: undefined,
  isResponding: false,
});

type HandlerSetting = Pick<RunUnit<IbmObject>, "handler" | "isResponding">;

class OpmRunUnits {
  /** Whether the next program that is not active is to start a run unit, although there is one already. */
  wantsNewMain = false;
  readonly #units: RunUnit<IbmObject>[] = [];
  #pending: HandlerSetting | undefined;

  /** The run unit in which a program is active. */
  ownerOf(program: Procedure): RunUnit | undefined {
    return this.#units.find(({ programs }) => programs.has(program));
  }

  /** The run unit that a call of `program` runs in, which it may start. */
  enter(entry: Call, program: Procedure): RunUnit {
    const current = this.#units.at(-1);
    if (current && (!this.wantsNewMain || this.ownerOf(program))) return current;
    const unit = {
      main: entry,
      programs: new Map(),
      handler: (this.#pending ?? current)?.handler,
      isResponding: false,
    };
    this.#units.push(unit);
    this.#pending = undefined;
    this.wantsNewMain = false;
    return unit;
  }

  end(unit: RunUnit): void {
    this.#units.splice(this.#units.indexOf(unit as RunUnit<IbmObject>), 1);
  }

  /** The handler of the current (C) or pending (P) run unit. Fails with LBE7051 or LBE7052. */
  settingOf(scope: string, isToChange: boolean): HandlerSetting {
    const current = this.#units.at(-1);
    if (scope !== "C" && scope !== "P") throw escapeMessage("LBE7051", scope);
    if (scope === "C" && current) return current;
    if (scope === "C" || (current && !this.wantsNewMain)) throw escapeMessage("LBE7052", scope);
    const pending = this.#pending ?? { handler: current?.handler, isResponding: false };
    if (isToChange) this.#pending = pending;
    return pending;
  }
}

export const opmRunUnits = (): OpmRunUnits => new OpmRunUnits();
