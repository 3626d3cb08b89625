import { Teraspace } from "@pase/bridge";
import type { Address, Watcher } from "@pase/emulator";
import type { Image } from "@pase/kernel";
import { type Call, type Message, matchesMessage } from "@pase/runtime";
import { qualifiedName } from "../../trace/ile-values.ts";
import { addressesOf, type Place } from "../program/places.ts";
import type { Expression } from "../values/syntax.ts";
import { Traps } from "./traps.ts";

/** A stretch of memory in one process. Losing or gaining a tag counts as a change. */
export class Watch {
  readonly kind = "watch";
  readonly image: Image;
  readonly #address: Address;
  readonly #size: number;
  readonly #show: () => string;
  #seen: { state: string; shown: string };
  #isTouched = false;

  constructor(image: Image, address: Address, size: number, show: () => string) {
    this.image = image;
    this.#address = address;
    this.#size = size;
    this.#show = show;
    this.#seen = { state: this.#state(), shown: show() };
    image.memory.watch(address, size, "writes", this.#onStore);
  }

  /** The value before and after, if it has changed since this was last asked. */
  takeChange(): [before: string, after: string] | undefined {
    if (!this.#isTouched) return undefined;
    this.#isTouched = false;
    const [before, state] = [this.#seen, this.#state()];
    if (state === before.state) return undefined;
    this.#seen = { state, shown: this.#show() };
    return [before.shown, this.#seen.shown];
  }

  close(): void {
    this.image.memory.unwatch(this.#address, this.#size, this.#onStore);
  }

  readonly #onStore: Watcher = (address, length) => {
    if (address >= this.#address + this.#size || address + length <= this.#address) return;
    this.#isTouched = true;
    Traps.of(this.image).stopAfterStore(this.image);
  };

  #state(): string {
    const snapshot = Teraspace.of(this.image).snapshot(this.#address, this.#size);
    return snapshot ? `${Buffer.from(snapshot.bytes).toString("latin1")}${[...snapshot.tags.keys()]}` : "";
  }
}

/** With no `id`, any escape message. */
export type Trigger = Place | Watch | { readonly kind: "message"; readonly id: string | undefined };

export interface Breakpoint {
  readonly number: number;
  readonly trigger: Trigger;
  /** As the user gave it, with its condition. */
  readonly text: string;
  readonly condition?: Expression;
  readonly isTemporary?: boolean;
  hits: number;
}

const isPlace = (trigger: Trigger): trigger is Place => trigger.kind !== "watch" && trigger.kind !== "message";

/** They outlast a run, and hold in every process. */
export class Breakpoints {
  all: readonly Breakpoint[] = [];
  watches: readonly (Breakpoint & { trigger: Watch })[] = [];
  #last = 0;
  #sites = new WeakMap<Image, Map<Address, Breakpoint[]>>();

  add(breakpoint: Omit<Breakpoint, "number" | "hits">): Breakpoint {
    const added = { ...breakpoint, number: ++this.#last, hits: 0 };
    this.#replace([...this.all, added]);
    return added;
  }

  remove(breakpoint: Breakpoint): void {
    if (breakpoint.trigger.kind === "watch") breakpoint.trigger.close();
    this.#replace(this.all.filter((each) => each !== breakpoint));
  }

  /** The same map, until the breakpoints or the image's modules change. */
  sitesIn(image: Image): ReadonlyMap<Address, readonly Breakpoint[]> {
    const known = this.#sites.get(image);
    if (known) return known;
    const sites = new Map<Address, Breakpoint[]>();
    for (const breakpoint of this.all) {
      if (!isPlace(breakpoint.trigger)) continue;
      for (const address of new Set(addressesOf(image, breakpoint.trigger)))
        sites.set(address, [...(sites.get(address) ?? []), breakpoint]);
    }
    this.#sites.set(image, sites);
    return sites;
  }

  modulesChanged(image: Image): void {
    this.#sites.delete(image);
  }

  /** An ILE procedure goes by its own name, by its program's, or by both as `LIB/SRVPGM(name)`. */
  onCall({ name, program, target }: Call): Breakpoint[] {
    const isNamed = (wanted: string): boolean =>
      [name, qualifiedName(target), program?.name, program?.qualifiedName].includes(wanted);
    return this.all.filter(({ trigger }) => trigger.kind === "function" && isNamed(trigger.name));
  }

  onMessage({ id, type }: Message): Breakpoint[] {
    return this.all.filter(
      ({ trigger }) =>
        trigger.kind === "message" && (trigger.id ? matchesMessage(id, [trigger.id]) : type === "*ESCAPE"),
    );
  }

  #replace(all: readonly Breakpoint[]): void {
    this.all = all;
    this.watches = all.filter((each): each is Breakpoint & { trigger: Watch } => each.trigger.kind === "watch");
    this.#sites = new WeakMap();
  }
}
