import type { ByteString, Task } from "@pase/kernel";
import { O_RDONLY } from "@pase/kernel";
import type { Utility } from "../invocation.ts";
import { STDIN } from "../streams.ts";
import { Expression } from "./expressions.ts";
import { Lines, withoutNewline } from "./lines.ts";
import { findStatus } from "./paths.ts";
import { walk } from "./walking.ts";

const isWordByte = (byte = ""): boolean => /\w/.test(byte);

const searching = (implied: string): Utility =>
  function* (call) {
    const options = call.options("EFce:f:hHilnoqrRsvwx");
    const has = (letter: string): boolean => options.has(letter) || letter === implied;
    const lists = [...(call.repeated.get("e") ?? [])];
    for (const path of call.repeated.get("f") ?? []) {
      const text = yield* call.readFile(path);
      if (text !== "") lists.push(withoutNewline(text));
    }
    if (!has("e") && !has("f")) lists.push(call.expect("[-EFchHilnoqrsvwx] PATTERN [FILE...]", 1).shift() ?? "");
    const expressions = lists
      .flatMap((list) => list.split("\n"))
      .map(
        (pattern) =>
          new Expression(has("F") ? pattern.replace(/[\\.[*^$]/g, "\\$&") : pattern, {
            extended: has("E"),
            ignoreCase: has("i"),
          }),
      );

    const fits = (line: ByteString, [start, end]: number[]): boolean =>
      has("x") ? end - start === line.length : !has("w") || !(isWordByte(line[start - 1]) || isWordByte(line[end]));
    const matchesIn = (line: ByteString): number[][] =>
      expressions
        .flatMap((expression) => [...expression.matches(line)].filter((spans) => fits(line, spans)))
        .sort(([one], [other]) => one - other);
    const isMatch = (line: ByteString): boolean =>
      has("x") || has("w") ? matchesIn(line).length > 0 : expressions.some((expression) => expression.test(line));

    const recurses = has("r") || has("R");
    const namesFiles = has("H") || (!has("h") && (call.args.length > 1 || recurses));
    let [isFound, isIncomplete] = [false, false];
    function* search(fd: number, path: ByteString): Task<void> {
      const label = namesFiles ? `${path}:` : "";
      let [number, count] = [0, 0];
      yield* new Lines(call, fd).each((line) => {
        number++;
        if (isMatch(line) === has("v")) return true;
        count++;
        if (has("q") || has("l") || has("c")) return has("c") && !has("q");
        const parts = has("o")
          ? matchesIn(line)
              .map(([start, end]) => line.slice(start, end))
              .filter(Boolean)
          : [line];
        for (const part of parts) call.queue(`${label}${has("n") ? `${number}:` : ""}${part}\n`);
        return true;
      });
      isFound ||= count > 0;
      if (!has("q"))
        yield* call.print(has("l") ? (count > 0 ? `${path}\n` : "") : has("c") ? `${label}${count}\n` : "");
    }
    const searchFile = (path: ByteString): Task<void> => call.withFile(path, O_RDONLY, (fd) => search(fd, path));

    for (const path of call.args.length > 0 ? call.args : [recurses ? "." : "-"]) {
      if (path === "-") yield* search(STDIN, "(standard input)");
      else if (has("s") && !findStatus(call.files, path)) isIncomplete = true;
      else if (!recurses) yield* call.attempt(path, () => searchFile(path));
      else
        yield* walk(call, path, {
          followsStart: true,
          enter: ({ path, status }) => status.type === "file" && searchFile(path),
        });
      if (isFound && has("q")) return 0;
    }
    return call.hasComplained || isIncomplete ? 2 : Number(!isFound);
  };

export const [grep, egrep, fgrep] = ["", "E", "F"].map(searching);
