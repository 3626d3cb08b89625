import { sched_yield } from "./sleeping.ts";

const giveWay: typeof sched_yield = { ...sched_yield, options: {} };

export { giveWay as yield };
