import type { ActivationGroup } from "../../calls/activation.ts";
import { inout, input, optional, output } from "../../calls/parameters.ts";
import { int4, openPointer } from "../../data/types.ts";
import { callerOf, ceeProcedure } from "../declaration.ts";
import { refuse, within } from "../failure.ts";
import { createHeap, DEFAULT_HEAP, discardHeap, freeBlock, heapOf, releaseToMark, resizeBlock } from "./heap.ts";
import { allocationStrategy, completed, DEFAULT_STRATEGY, LARGEST_EXTENT, type Strategy } from "./strategy.ts";

const NO_HEADERS = { CEE0802: "a heap's records are kept where no program can reach them" };

export const CEEGTST = ceeProcedure(
  {
    summary: "Allocates a block from a heap; heap 0 is the activation group's default",
    parameters: { heap: input(int4), size: input(int4), address: output(openPointer) },
    conditions: ["CEE0803", "CEE0808", "CEE0813"],
    absent: NO_HEADERS,
  },
  ({ heap, size }, api) => ({ address: heapOf(callerOf(api).group, heap).allocate(size) }),
);

export const CEEFRST = ceeProcedure(
  {
    summary: "Frees a block",
    parameters: { address: input(openPointer) },
    conditions: ["CEE0810"],
    absent: NO_HEADERS,
  },
  ({ address }) => freeBlock(address),
);

export const CEECZST = ceeProcedure(
  {
    summary: "Moves a block to one of a new size",
    parameters: { address: inout(openPointer), size: input(int4) },
    conditions: ["CEE0808", "CEE0810", "CEE0813"],
    absent: NO_HEADERS,
  },
  ({ address, size }) => ({ address: resizeBlock(address, size) }),
);

const FIRST_USER_STRATEGY = 40;
const LAST_USER_STRATEGY = 44;
const userStrategies = () => new Map<number, Strategy>();

function strategyOf(group: ActivationGroup, id: number): Strategy {
  within(id, 0, 49, "CEE0806");
  refuse(id > 1 && id < FIRST_USER_STRATEGY, "CEE0814", id);
  refuse(id > LAST_USER_STRATEGY, "CEE0815", id);
  return group.local(userStrategies).get(id) ?? DEFAULT_STRATEGY;
}

export const CEECRHP = ceeProcedure(
  {
    summary: "Creates a heap",
    parameters: {
      heap: output(int4),
      initialSize: optional(input(int4)),
      increment: optional(input(int4)),
      strategyId: optional(input(int4)),
    },
    conditions: ["CEE0804", "CEE0805", "CEE0806", "CEE0809", "CEE0813", "CEE0814", "CEE0815", "CEE3006"],
  },
  ({ initialSize = 0, increment = 0, strategyId = 0 }, api) => {
    const { group } = callerOf(api);
    within(initialSize, 0, LARGEST_EXTENT, "CEE0804");
    within(increment, 0, LARGEST_EXTENT, "CEE0805");
    const strategy = completed(strategyOf(group, strategyId));
    return { heap: createHeap(group, { ...strategy, creationSize: initialSize || strategy.creationSize }) };
  },
);

export const CEEDSHP = ceeProcedure(
  {
    summary: "Discards a heap, with all its blocks",
    parameters: { heap: input(int4) },
    conditions: ["CEE0803", "CEE0812"],
    absent: { CEE0850: "any heap but the default can be discarded; CEEMKHP gives this condition" },
  },
  ({ heap }, api) => {
    refuse(heap === DEFAULT_HEAP, "CEE0812");
    discardHeap(callerOf(api).group, heap);
  },
);

export const CEEMKHP = ceeProcedure(
  {
    summary: "Marks a heap",
    parameters: { heap: input(int4), mark: output(openPointer) },
    conditions: ["CEE0803", "CEE0812", "CEE0850"],
  },
  ({ heap }, api) => {
    refuse(heap === DEFAULT_HEAP, "CEE0812");
    return { mark: heapOf(callerOf(api).group, heap).mark() };
  },
);

export const CEERLHP = ceeProcedure(
  {
    summary: "Frees all that was allocated since a mark, and that mark and later ones",
    parameters: { mark: input(openPointer) },
    conditions: ["CEE0807"],
  },
  ({ mark }) => releaseToMark(mark),
);

export const CEE4DAS = ceeProcedure(
  {
    summary: "Defines one of the allocation strategies 40 to 44, which CEECRHP checks",
    parameters: {
      strategyId: input(int4),
      strategy: input(allocationStrategy),
      previous: optional(output(allocationStrategy)),
    },
    conditions: ["CEE0816"],
  },
  ({ strategyId, strategy }, api) => {
    const { group } = callerOf(api);
    const previous = strategyOf(group, within(strategyId, FIRST_USER_STRATEGY, LAST_USER_STRATEGY, "CEE0816"));
    group.local(userStrategies).set(strategyId, strategy);
    return { previous };
  },
);
