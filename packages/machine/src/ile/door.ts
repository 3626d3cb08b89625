/** The ways by which a program comes to need the IBM i side, which most never do. */
import { bytesOf, type FileStatus, type FileSystem, type Volume } from "@pase/kernel";
import { START_PROGRAMS } from "./start-programs.generated.ts";

const BRIDGE_NAME =
  /^(_(CVT|GETTS|ILE|MEMCPY_|OPEN_|PGM|RETURN|RSL|SET|STR)|Qp2|QMH|SQLOverride|systemCL|(f_)?fork400|(build|size)_ILE)/;

export const mayBeInBridge = (name: string): boolean => BRIDGE_NAME.test(name);

/** Mounts /QSYS.LIB, whose volume is made when something below its root is first asked for, and adds the start programs. */
export function installIleFiles(fileSystem: FileSystem, createVolume: (root: FileStatus) => Volume): void {
  const root = { ...(fileSystem.createMemoryVolume().status("/") as FileStatus), permissions: 0o777 };
  let made: Volume | undefined;
  const volume = (): Volume => (made ??= createVolume(root));
  const onDemand: Volume = {
    status: (path) => (path === "/" ? root : volume().status(path)),
    list: (path) => volume().list(path),
    open: (path, mode) => volume().open(path, mode),
    readLink: (path) => volume().readLink(path),
    usage: () => volume().usage(),
    get changes() {
      return volume().changes;
    },
  };
  fileSystem.mount("/QSYS.LIB", onDemand, { caseSensitive: true, anyCase: true });
  for (const [name, text] of Object.entries(START_PROGRAMS))
    fileSystem.install(`/QOpenSys/usr/lib/${name}`, bytesOf(atob(text)));
}
