/** Generators that can nest deeper than the JavaScript stack, as a recursive shell function must. */
import type { Suspension, Task } from "@pase/kernel";

/** A kernel task that may also hand a nested step to `drive`. */
export type Step<T> = Generator<Suspension | Nested, T, void>;

interface Nested {
  readonly kind: "nested";
  readonly step: Step<void>;
}

/** Runs `step` as `yield*` would, but from the bottom of the JavaScript stack. */
export function* nested(step: Step<number>): Step<number> {
  let status = 0;
  function* keepStatus(): Step<void> {
    status = yield* step;
  }
  yield { kind: "nested", step: keepStatus() };
  return status;
}

export function* drive<T>(root: Step<T>): Task<T> {
  const stack: Step<unknown>[] = [root];
  let thrown: { error: unknown } | undefined;
  try {
    for (;;) {
      const [top, pending] = [stack[stack.length - 1], thrown];
      thrown = undefined;
      let result: IteratorResult<Suspension | Nested>;
      try {
        result = pending ? top.throw(pending.error) : top.next();
      } catch (error) {
        if (top === root) throw error;
        stack.pop();
        thrown = { error };
        continue;
      }
      if (result.done) {
        if (top === root) return result.value;
        stack.pop();
      } else if (result.value.kind === "nested") stack.push(result.value.step);
      else {
        try {
          yield result.value;
        } catch (error) {
          thrown = { error };
        }
      }
    }
  } finally {
    for (const step of stack.reverse()) step.return(undefined);
  }
}

/** As `try` and `finally`, except that nothing is undone when the process ends or becomes another program. */
export function* thenUndo<Y, T>(step: Generator<Y, T, void>, undo: () => void): Generator<Y, T, void> {
  let result: T;
  try {
    result = yield* step;
  } catch (error) {
    undo();
    throw error;
  }
  undo();
  return result;
}
