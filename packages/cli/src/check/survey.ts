/** Follows a program's imports through its libraries as the loader would, but maps and runs nothing. */
import {
  type ByteString,
  baseName,
  decodeUtf8,
  findDependency,
  isSpecialImport,
  LinkError,
  type ModuleFile,
  type ProcessFiles,
  searchPathOf,
} from "@pase/kernel";
import { type CLibraries, type SupportLevel, supportOf } from "@pase/libc";
import { importFileName, type LoaderSection, type LoaderSymbol } from "@pase/xcoff";

/** `optional`: not found, but the loader does without it, since it is weak or is left to be bound later. */
export type Level = SupportLevel | "optional";

export interface Need {
  readonly name: string;
  readonly level: Level;
  /** The library that it is taken from, or was sought in. */
  readonly library: string;
  readonly neededBy: string[];
  readonly note?: string;
}

export interface Library {
  readonly name: string;
  readonly status: "built in" | "found" | "missing";
  readonly path?: string;
  /** For one that is missing, where the loader would look. */
  readonly note?: string;
}

export interface Survey {
  readonly program: string;
  readonly bits: 32 | 64;
  /** Whether nothing is missing. */
  readonly complete: boolean;
  readonly libraries: Library[];
  readonly imports: Need[];
}

interface Node {
  readonly name: string;
  readonly loader: LoaderSection;
  readonly exports: ReadonlyMap<string, LoaderSymbol>;
  /** By import file id. */
  readonly sources: (Node | "built in" | "missing" | "anywhere")[];
}

type Finding = Pick<Need, "level" | "library" | "note">;

const MOST_REEXPORTS = 32;

function nodeOf({ path, member, file }: ModuleFile): Node {
  const loader = file.loader as LoaderSection;
  const exports = new Map(loader.symbols.filter(({ exported }) => exported).map((symbol) => [symbol.name, symbol]));
  return { name: decodeUtf8(importFileName({ path: "", file: baseName(path), member })), loader, exports, sources: [] };
}

export interface Setting {
  readonly files: ProcessFiles;
  readonly builtins: CLibraries;
  /** The folders of LIBPATH. */
  readonly folders: readonly ByteString[];
}

function followLibraries(
  program: ModuleFile,
  { files, builtins, folders }: Setting,
): { nodes: Node[]; libraries: Library[] } {
  const root = nodeOf(program);
  const nodes = new Map([[program.identity, root]]);
  const libraries = new Map<string, Library>();
  for (const node of nodes.values()) {
    for (const [id, request] of node.loader.importFiles.entries()) {
      if (id === 0 || isSpecialImport(request)) {
        node.sources.push("anywhere");
        continue;
      }
      const search = searchPathOf(folders, [root.loader, node.loader]);
      const found = findDependency(files, builtins, {
        ...request,
        bits: program.file.width,
        folders: search,
        wantedBy: node.name,
        programPath: program.path,
      });
      const name = importFileName(request);
      if (found === undefined || found instanceof LinkError) {
        node.sources.push(found ? "missing" : "built in");
        libraries.set(name, found ? { name, status: "missing", note: found.message } : { name, status: "built in" });
      } else {
        const dependency = nodes.get(found.identity) ?? nodeOf(found);
        nodes.set(found.identity, dependency);
        node.sources.push(dependency);
        libraries.set(found.identity, { name, status: "found", path: decodeUtf8(found.path) });
      }
    }
  }
  return { nodes: [...nodes.values()], libraries: [...libraries.values()] };
}

function find(symbol: LoaderSymbol, node: Node, nodes: readonly Node[], builtins: CLibraries, depth = 0): Finding {
  const { name, importFile } = symbol;
  const source = node.sources[importFile] ?? "missing";
  const library = source === "anywhere" ? "any module" : decodeUtf8(node.loader.importFiles[importFile]?.file ?? "");
  const candidates = source === "anywhere" ? nodes : typeof source === "string" ? [] : [source];
  for (const candidate of depth < MOST_REEXPORTS ? candidates : []) {
    const offered = candidate.exports.get(name);
    if (offered === undefined || offered === symbol) continue;
    return offered.imported
      ? find(offered, candidate, nodes, builtins, depth + 1)
      : { level: "supported", library: candidate.name };
  }
  const support = supportOf(source === "built in" || source === "anywhere" ? builtins.find(name) : undefined);
  return support.level === "missing" && (symbol.weak || importFile === 0)
    ? { level: "optional", library }
    : { ...support, library };
}

export async function survey(program: ModuleFile, setting: Setting): Promise<Survey> {
  const { nodes, libraries } = followLibraries(program, setting);
  const wanted = nodes.flatMap((node) =>
    node.loader.symbols.filter(({ imported }) => imported).map((symbol) => ({ node, symbol })),
  );
  await setting.builtins.prepare(wanted.map(({ symbol }) => symbol.name));
  const needs = new Map<string, Need>();
  for (const { node, symbol } of wanted) {
    const finding = find(symbol, node, nodes, setting.builtins);
    const key = `${symbol.name} ${finding.library} ${finding.level}`;
    const need = needs.get(key) ?? { name: decodeUtf8(symbol.name), ...finding, neededBy: [] };
    if (!need.neededBy.includes(node.name)) need.neededBy.push(node.name);
    needs.set(key, need);
  }
  const imports = [...needs.keys()].sort().map((key) => needs.get(key) as Need);
  const complete =
    libraries.every(({ status }) => status !== "missing") && imports.every(({ level }) => level !== "missing");
  return { program: decodeUtf8(program.path), bits: program.file.width, complete, libraries, imports };
}
