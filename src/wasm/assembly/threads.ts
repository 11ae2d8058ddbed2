// A job is a function and a number of tasks, which threads claim in ascending order. The caller works too, so a job
// finishes even if no worker has started. How a job is cut into tasks never depends on the number of threads: that
// keeps results the same, bit for bit.

// Shared words, a cache line apart, above the module's constants and below the host's heap.
/** i64: the task count in the high half, the next unclaimed task in the low half. */
const TICKET: usize = 0x4000;
const FINISHED: usize = 0x4040;
const GENERATION: usize = 0x4080;
const SLEEPERS: usize = 0x40c0;
const TASK: usize = 0x4100;
const FAILED: usize = 0x4104;
/** Where a job's entry point leaves the arguments for its tasks. */
export const ARGUMENTS: usize = 0x4200;

/** About 50 µs: jobs follow each other faster than a sleeping thread wakes. */
const SPINS = 100_000;
const NAP_NANOSECONDS: i64 = 50_000_000;

type Task = (index: i32) => void;
type Sleep = (address: usize, value: i32, nanoseconds: i64) => void;

// Globals belong to one instance, and so to one thread.
export let thread = 0;
/**
 * Called through a variable, so that it is never inlined. In Node 20, the baseline compiler's code for `atomic.wait`
 * overwrites the last local of the function that it is in, which must therefore need none afterwards.
 */
let sleepWhile: Sleep = stayAwake;

function stayAwake(address: usize, value: i32, nanoseconds: i64): void {}

function sleep(address: usize, value: i32, nanoseconds: i64): void {
  atomic.add<i32>(SLEEPERS, 1);
  atomic.wait<i32>(address, value, nanoseconds);
  atomic.sub<i32>(SLEEPERS, 1);
}

/** A page's main thread may not sleep. */
export function configureThread(index: i32, canSleep: bool): void {
  thread = index;
  sleepWhile = canSleep ? sleep : stayAwake;
}

export function reportFailure(): void {
  atomic.store<i32>(FAILED, 1);
}

function wake(address: usize): void {
  if (atomic.load<i32>(SLEEPERS) > 0) atomic.notify(address, -1);
}

/** A task may wait only for what a task with a lower index publishes. */
export function waitUntil(address: usize, atLeast: i32): void {
  for (let spins = 0; ; spins++) {
    const value = atomic.load<i32>(address);
    if (value >= atLeast) return;
    if (spins < SPINS) continue;
    if (atomic.load<i32>(FAILED)) unreachable();
    sleepWhile(address, value, NAP_NANOSECONDS);
  }
}

export function publish(address: usize, value: i32): void {
  atomic.store<i32>(address, value);
  wake(address);
}

function work(): void {
  while (true) {
    const ticket = atomic.load<i64>(TICKET);
    const count = <i32>(ticket >> 32);
    if (<i32>ticket >= count) return;
    if (atomic.cmpxchg<i64>(TICKET, ticket, ticket + 1) !== ticket) continue;
    // The job cannot end, and so its arguments cannot change, before this task has.
    changetype<Task>(load<usize>(TASK))(<i32>ticket);
    if (atomic.add<i32>(FINISHED, 1) + 1 === count) wake(FINISHED);
  }
}

export function parallel(count: i32, task: Task): void {
  if (count === 1) {
    task(0);
    return;
  }
  store<usize>(TASK, changetype<usize>(task));
  atomic.store<i32>(FINISHED, 0);
  atomic.store<i64>(TICKET, (<i64>count) << 32);
  publish(GENERATION, atomic.load<i32>(GENERATION) + 1);
  work();
  waitUntil(FINISHED, count);
}

/** One turn of a worker's loop: joins the current job, then waits for the next. */
export function serve(): void {
  const generation = atomic.load<i32>(GENERATION);
  work();
  for (let spins = 0; spins < SPINS; spins++) {
    if (atomic.load<i32>(GENERATION) !== generation) return;
  }
  sleepWhile(GENERATION, generation, -1);
}
