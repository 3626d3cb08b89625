import { type Export, type Header, isExport } from "../declare/index.ts";

export function findExport(headers: readonly Header[], name: string): Export | undefined {
  for (const { modules } of headers) {
    for (const module of modules) {
      const value: unknown = Object.hasOwn(module, name) && Reflect.get(module, name);
      if (isExport(value)) return value;
    }
  }
  return undefined;
}
