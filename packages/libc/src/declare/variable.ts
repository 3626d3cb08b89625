import type { Address } from "@pase/emulator";
import type { Image, Local } from "@pase/kernel";
import type { CType } from "./type.ts";

type Initializer = (image: Image, address: Address) => void;

/** Storage in guest memory, so that `fork` copies it. It starts as zeros, and is made on first use. */
export interface Static<In, Out = In> {
  address(image: Image): Address;
  get(image: Image): In;
  set(image: Image, value: Out): void;
}

function accessors<In, Out>(type: CType<In, Out>, address: (image: Image) => Address): Static<In, Out> {
  return {
    address,
    get: (image) => type.load(image.memory, address(image)),
    set: (image, value) => type.store(image.memory, address(image), value),
  };
}

/** A `static` variable of the library: state between calls, or the buffer that a function returns. */
export function cStatic<In, Out>(type: CType<In, Out>, initialize?: Initializer): Static<In, Out> {
  const slot: Local<Image, Address> = {
    create(image) {
      const address = image.allocate(type.size(image.bits));
      initialize?.(image, address);
      return address;
    },
    fork: (address) => address,
  };
  return accessors(type, (image) => image.local(slot));
}

export interface VariableOptions {
  readonly initialize?: Initializer;
  /** Its header, when that is not its file's. `null` for a name that only compilers and linkers use. */
  readonly header?: string | null;
  readonly partial?: string;
  readonly note?: string;
}

export interface CVariable<In = unknown, Out = In> extends Static<In, Out> {
  readonly kind: "variable";
  readonly type: CType<In, Out>;
  readonly options: VariableOptions;
}

/** A variable that programs import. `name` is also the name that its file exports it by. */
export function cVariable<In, Out>(
  name: string,
  type: CType<In, Out>,
  options: VariableOptions = {},
): CVariable<In, Out> {
  return { kind: "variable", type, options, ...accessors(type, (image) => image.symbolAddress(name)) };
}
