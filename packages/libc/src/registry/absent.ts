import { absentFromPase } from "../declare/index.ts";

// IBM publishes no list of the system calls that PASE lacks. These are the two that its manual gives as examples.

export const audit = absentFromPase();
export const quotactl = absentFromPase();
