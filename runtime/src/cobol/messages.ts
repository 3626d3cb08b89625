import type { MessageTable } from "../messages/files.ts";

export const COBOL_MESSAGES: Record<"opm" | "ile" | "dump", MessageTable> = {
  opm: {
    LBE7040: [40, "The error code parameter must provide no bytes, or at least 8."],
    LBE7050: [40, "The error handler cannot be changed while it is responding to an error."],
    LBE7051: [40, "The scope '&1' is neither C nor P."],
    LBE7052: [40, "There is no run unit of scope &1."],
    LBE7055: [40, "A parameter could not be used: &1"],
    LBE7060: [40, "Program &1 in library &2 is missing, or may not be used."],
    LBE7061: [40, "There is no library &1."],
    LBE7062: [40, "The library list holds &1, which does not exist."],
    LBE7430: [0, "The error-handling program failed with &1, and was ignored."],
    LBE9001: [40, "Error &1 ended the run unit of &2."],
  },
  ile: {
    LNR7074: [40, "The error code parameter must provide no bytes, or at least 8."],
    LNR7075: [40, "A parameter could not be used: &1"],
    LNR7077: [40, "The error-handling procedure cannot be set: &1."],
    LNR7430: [0, "The error-handling procedure failed with &1, and was ignored."],
  },
  dump: {
    CPF9549: [40, "A parameter could not be used: &1"],
    CPF954F: [40, "The program has no ILE COBOL module &1."],
    CPF955F: [40, "&1 is not an ILE COBOL program."],
    CPF9562: [40, "Module &1 has no debug data."],
    CPF9573: [40, "The program type &1 is neither *PGM nor *SRVPGM."],
    CPF9574: [40, "Module &1 is not on the call stack."],
    CPF9579: [40, "The dump type '&1' is neither D nor F."],
  },
};
