// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are shell scripts
import { byteString, bytesOf, exec, O_RDWR, shellStatus, startChild, waitForChild } from "@pase/kernel";
import { createNodeHost, runBody, System } from "@pase/machine";
import { expect, it } from "vitest";

/** Runs sh on a pseudo-terminal. Each step waits for a text on the screen, then types. Gives the shell's status. */
async function converse(...steps) {
  let screen = "";
  function* user(thread) {
    const { files } = thread.process;
    const controller = yield* files.open("/dev/ptc", O_RDWR);
    const { pid } = startChild(thread, function* (child) {
      const { process } = child;
      process.session = process.group = process.pid;
      process.files.close(controller);
      const terminal = process.files.descriptors.get(yield* process.files.open("/dev/pts/0", O_RDWR));
      for (const fd of [0, 1, 2]) process.files.descriptors.set(fd, terminal);
      return yield* exec(child, "/QOpenSys/usr/bin/sh", ["sh"], ["PS1=ready$? "]);
    });
    let seen = 0;
    for (const [awaited, keys] of steps) {
      while (!screen.includes(awaited, seen)) screen += byteString(yield* files.read(controller, 4096));
      seen = screen.indexOf(awaited, seen) + awaited.length;
      yield* files.write(controller, bytesOf(keys));
    }
    return shellStatus((yield* waitForChild(thread, pid)).status);
  }
  const { exitCode, stderr } = await runBody(new System(createNodeHost(), {}), user, { cwd: "/tmp" });
  expect(stderr && `${stderr}after ${JSON.stringify(screen)}`).toBe("");
  return exitCode;
}

it("prompts, continues a command, and outlives errors", async () => {
  const status = await converse(
    ["ready0 ", "if true\r"],
    ["> ", "then echo $((6*7)); fi\r"],
    ["42\r\nready0 ", "fi\r"],
    ['unexpected "fi"\r\nready2 ', "echo ${x?}\r"],
    ["not set\r\nready2 ", "exit 7\r"],
  );
  expect(status).toBe(7);
});

it("edits a line, recalls history and completes names", async () => {
  const status = await converse(
    ["ready0 ", "cho 13\x1b[D2\x01e\r"],
    ["\n123\r\nready0 ", "\x1b[A\x7f9 >'long name'\r"],
    ["\nready0 ", "ca\tlo\t\r"],
    ["\n129\r\nready0 ", "\x04"],
  );
  expect(status).toBe(0);
});

it("lets Ctrl-C end a line, a program or a loop, but not the shell", async () => {
  const status = await converse(
    ["ready0 ", "unfinished"],
    ["unfinished", "\x03"],
    ["ready130 ", "sh -c 'echo $((1+1))started; cat'; echo never\r"],
    ["2started", "\x03"],
    ["ready130 ", "echo $((1+2))started; while :; do :; done\r"],
    ["3started", "\x03"],
    ["ready130 ", "true &\r"],
    ["ready0 ", "wait; exit\r"],
  );
  expect(status).toBe(0);
});
