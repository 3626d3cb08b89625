// Generates the sysroot for the declarations as they stand, and prints its path. `pase cc` calls it when run from source.
import { currentSysroot } from "./sysroot.ts";

console.log(currentSysroot());
