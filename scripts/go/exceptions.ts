const RAW_SOCKETS = "opens a raw IP socket, which Node cannot";

/** Go's tests that pass under QEMU and are not run under `pase`, by package, each with its cause. */
export const EXCEPTIONS: Readonly<Record<string, Readonly<Record<string, string>> | undefined>> = {
  net: { TestIPConnLocalName: RAW_SOCKETS, TestIPConnRemoteName: RAW_SOCKETS, TestIPConnSpecificMethods: RAW_SOCKETS },
};
