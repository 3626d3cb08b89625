/** Encodes a WebAssembly module of the one shape that the emulator needs. */
import { ByteWriter, fillReserved, RESERVED_BYTES } from "./bytes.ts";
import type { ValueType } from "./value.ts";

export const TYPE_CODES: Record<ValueType, number> = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, v128: 0x7b };

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly result?: ValueType;
}

export interface FunctionDefinition {
  readonly signature: number;
  /** The declarations of its locals, then its code. */
  readonly body: Uint8Array;
  readonly exportName?: string;
  /** Its list in the section of branch hints. */
  readonly hints: Uint8Array;
}

/** Imports come from "env", with the memory as `memory`; the table is exported as `table`. */
export interface ModuleDefinition {
  readonly signatures: readonly Signature[];
  readonly imports: readonly { readonly name: string; readonly signature: number }[];
  readonly functions: readonly FunctionDefinition[];
  readonly usesMemory?: boolean;
  readonly table?: { readonly functions: readonly number[]; readonly grows: boolean };
  readonly data?: { readonly address: number; readonly bytes: Uint8Array };
}

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { custom: 0, type: 1, import: 2, function: 3, table: 4, export: 7, element: 9, code: 10, data: 11 };
const External = { function: 0, table: 1, memory: 2 };
const FUNCTION_NAMES = 1;
const [FUNCTION_TYPE, FUNCTION_REFERENCE, I32_CONST, END] = [0x60, 0x70, 0x41, 0x0b];

export function encodeModule(definition: ModuleDefinition): Uint8Array<ArrayBuffer> {
  const { signatures, imports, functions, usesMemory = true, table, data } = definition;
  const size = functions.reduce((total, { body, hints }) => total + body.length + hints.length + 48, 1024);
  const module = new ByteWriter(size);
  const out = new ByteWriter();
  const name = (text: string): void => {
    out.unsigned(text.length);
    for (let i = 0; i < text.length; i++) out.byte(text.charCodeAt(i));
  };
  const list = <T>(items: readonly T[], write: (item: T, index: number) => void): void => {
    out.unsigned(items.length);
    items.forEach(write);
  };
  const section = (id: number, write: () => void): void => {
    out.length = 0;
    write();
    module.byte(id);
    module.sized(out.bytes);
  };
  const segmentAt = (address: number): void => {
    out.all([1, 0, I32_CONST]);
    out.signed(address, 0);
    out.byte(END);
  };

  module.all(HEADER);
  section(Section.type, () =>
    list(signatures, ({ parameters, result }) => {
      out.byte(FUNCTION_TYPE);
      out.sized(parameters.map((type) => TYPE_CODES[type]));
      out.sized(result ? [TYPE_CODES[result]] : []);
    }),
  );
  section(Section.import, () =>
    list(usesMemory ? [undefined, ...imports] : imports, (wanted) => {
      name("env");
      name(wanted?.name ?? "memory");
      // The memory's least size is its whole 4 GiB, so that the engine knows every constant address to be in bounds.
      out.all(wanted ? [External.function, wanted.signature] : [External.memory, 0, 0x80, 0x80, 0x04]);
    }),
  );
  section(Section.function, () => list(functions, ({ signature }) => out.unsigned(signature)));
  if (table) {
    section(Section.table, () => {
      out.all([1, FUNCTION_REFERENCE, table.grows ? 0 : 1]);
      out.unsigned(table.functions.length);
      if (!table.grows) out.unsigned(table.functions.length);
    });
  }
  section(Section.export, () => {
    const exported = functions.flatMap(({ exportName }, i) =>
      exportName === undefined ? [] : [{ exportName, kind: External.function, index: imports.length + i }],
    );
    if (table) exported.push({ exportName: "table", kind: External.table, index: 0 });
    list(exported, ({ exportName, kind, index }) => {
      name(exportName);
      out.byte(kind);
      out.unsigned(index);
    });
  });
  if (table) {
    section(Section.element, () => {
      segmentAt(0);
      list(table.functions, (index) => out.unsigned(index));
    });
  }
  // An engine that does not know branch hints skips the section.
  section(Section.custom, () => {
    name("metadata.code.branch_hint");
    list(functions, ({ hints }, i) => {
      out.unsigned(imports.length + i);
      out.all(hints);
    });
  });
  // The code is most of a module, so it is not copied twice.
  module.byte(Section.code);
  const sizeAt = module.reserve();
  module.unsigned(functions.length);
  for (const { body } of functions) module.sized(body);
  fillReserved(module.bytes, sizeAt, module.length - sizeAt - RESERVED_BYTES);
  if (data) {
    section(Section.data, () => {
      segmentAt(data.address);
      out.sized(data.bytes);
    });
  }
  // Profilers show these.
  section(Section.custom, () => {
    name("name");
    const names = functions.flatMap(({ exportName }, i) =>
      exportName ? [{ exportName, index: imports.length + i }] : [],
    );
    const start = out.length;
    list(names, ({ exportName, index }) => {
      out.unsigned(index);
      name(exportName);
    });
    const listed = out.bytes.slice(start);
    out.length = start;
    out.byte(FUNCTION_NAMES);
    out.sized(listed);
  });
  return module.bytes;
}
