import { byteString, bytesOf, LOCAL_MODES, O_RDWR, TerminalFile } from "@pase/kernel";
import { cFunction, charArray, charPointer, cStatic, cString, setsErrno } from "../declare/index.ts";

const PASS_MAX = 255;
const password = cStatic(charArray(PASS_MAX + 1));

export const getpass = cFunction(
  { prompt: cString },
  setsErrno(charPointer),
  function* ({ process: { files }, image }, { prompt }) {
    const fd = yield* files.open("/dev/tty", O_RDWR);
    const file = files.descriptors.get(fd);
    const terminal = file instanceof TerminalFile ? file.terminal : undefined;
    const settings = terminal?.input.settings;
    try {
      if (settings) terminal.configure({ ...settings, local: settings.local & ~LOCAL_MODES.ECHO });
      yield* files.write(fd, bytesOf(prompt));
      let line = "";
      for (let more = "?"; more !== "" && !line.includes("\n"); line += more)
        more = byteString(yield* files.read(fd, 1));
      yield* files.write(fd, bytesOf("\n"));
      password.set(image, line.replace(/\n$/, ""));
      return password.address(image);
    } finally {
      if (settings) terminal.configure(settings);
      files.close(fd);
    }
  },
);
