/** The torture tests that compile for AIX and pass on the host, but not here. A case is named `FILE -mWIDTH -OLEVEL`. */
export const EXCEPTIONS: readonly { cases: RegExp; cause: string }[] = [];
