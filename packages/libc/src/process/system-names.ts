import { encodeUtf8, type Kernel } from "@pase/kernel";

/** What `uname` tells, as a function and as a utility. */
export function systemNames({
  host,
}: Kernel): Record<"sysname" | "nodename" | "release" | "version" | "machine", string> {
  return {
    sysname: "OS400",
    nodename: encodeUtf8(host.identity().hostName),
    release: "5",
    version: "7",
    machine: "000000000000",
  };
}
