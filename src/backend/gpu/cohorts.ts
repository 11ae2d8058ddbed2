// A small mesh cannot fill a device, so solves that arrive while it is busy form a cohort: they share each buffer, a
// region apiece, and run in the same dispatches. A solve's own arithmetic, and so its bits, are the same in any company.
import { MeshMserError } from '../../support/errors.js';
import { yieldToEvents } from '../../support/task.js';
import { noWork } from '../work.js';
import { OFFSET_ALIGNMENT, regionOf, type Dispatch, type Region } from './command-queue.js';
import { disposed, overLimit } from './failures.js';
import type { GpuContext } from './gpu-context.js';
import { describeAdapter } from './open-device.js';
import type { Kernel } from './pipeline-cache.js';
import { MOST_JOBS } from './shaders.js';
import { waitForDevice } from './wait-for-device.js';
import { Workspace, type ReadRequest } from './workspace.js';

/** How long a cohort waits for a member whose host is busy elsewhere. */
const PATIENCE_MILLISECONDS = 30;
/** Roughly a tenth of a second of a Lanczos iteration. */
const STRIDE_FLOPS = { hardware: 1e10, software: 2e8 };

class Reservation implements Region {
  buffer!: GPUBuffer;
  offset = 0;

  constructor(
    readonly what: string,
    /** A multiple of the alignment. */
    readonly bytes: number,
    public data?: ArrayBufferView,
  ) {}
}

interface Recorded {
  kernel: Kernel;
  dispatch: Dispatch;
  /** Counts the changes of kernel so far. Solves keep in step by it, though their trees differ in height. */
  beat: number;
}

/** One solve's regions, and the dispatches that it has recorded and not yet sent. */
export class Seat {
  readonly work = noWork();
  readonly reservations: Reservation[] = [];
  recorded: Recorded[] = [];
  cohort: Cohort | undefined;
  private flopsSinceMark = 0;
  private mark: Promise<unknown> = Promise.resolve();
  private hasLeft = false;

  /** Only solves of the same `kind` use the same kernels. */
  constructor(
    readonly context: GpuContext,
    readonly kind: string,
  ) {}

  /** Usable once the seat is admitted. `what` names the contents if they are too large. */
  allocate(what: string, bytes: number, data?: ArrayBufferView): Region {
    if (bytes > this.context.bindingBytes) throw overLimit(what, bytes, this.context.bindingBytes);
    const aligned = Math.ceil(Math.max(1, bytes) / OFFSET_ALIGNMENT) * OFFSET_ALIGNMENT;
    this.reservations.push(new Reservation(what, aligned, data));
    return this.reservations[this.reservations.length - 1];
  }

  /** A region that starts with `data`, which must stay unchanged until the seat is admitted. */
  store(what: string, data: ArrayBufferView): Region {
    return this.allocate(what, data.byteLength, data);
  }

  dispatch(kernel: Kernel, dispatch: Dispatch): void {
    const last = this.recorded.at(-1);
    dispatch.account = this.work;
    this.recorded.push({ kernel, dispatch, beat: last ? last.beat + Number(last.kernel !== kernel) : 0 });
    this.flopsSinceMark += dispatch.flops;
  }

  /** Resolves once what was recorded is in the queue, and the read, if there is one, is back. */
  async send(read?: ReadRequest): Promise<void> {
    if (read || this.recorded.length > 0)
      await this.cohort?.send(this, read && { ...read, account: this.work });
    this.throwIfUnusable();
  }

  /**
   * Work that is submitted cannot be called back. This holds its caller to two strides ahead of the device, so that
   * progress is true and an abort is prompt. It waits for the stride before last: the device never runs dry.
   */
  async keepPace(): Promise<void> {
    const { software } = describeAdapter(this.context.device.adapterInfo);
    if (this.flopsSinceMark < STRIDE_FLOPS[software ? 'software' : 'hardware']) return;
    this.flopsSinceMark = 0;
    const previous = this.mark;
    await this.send();
    this.mark = this.context.drained();
    await waitForDevice(previous);
  }

  throwIfUnusable(): void {
    this.context.throwIfFailed();
    if (this.hasLeft) throw disposed('spectrum');
  }

  leave(): void {
    this.hasLeft = true;
    this.recorded = [];
    this.cohort?.remove(this);
  }
}

interface Waiter {
  seat: Seat;
  read?: ReadRequest;
  resolve(sending: Promise<void>): void;
}

function canMerge({ kernel, dispatch }: Recorded, other: Recorded | undefined): boolean {
  const bufferOf = ({ buffers }: Dispatch, name: string) => buffers[name] && regionOf(buffers[name]).buffer;
  return (
    kernel.takesJobs &&
    other?.kernel === kernel &&
    kernel.bindings.every(({ name }) => bufferOf(dispatch, name) === bufferOf(other.dispatch, name))
  );
}

class Cohort {
  private readonly seats: Set<Seat>;
  /** Those that will record more. */
  private readonly iterating: Set<Seat>;
  private waiters: Waiter[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    seats: Seat[],
    private readonly workspace: Workspace,
    private readonly onSent: () => void,
  ) {
    this.seats = new Set(seats);
    this.iterating = new Set(seats);
  }

  send(seat: Seat, read?: ReadRequest): Promise<void> {
    return new Promise((resolve) => {
      this.waiters.push({ seat, read, resolve });
      this.sendIfAllWait();
    });
  }

  /** The others need not wait for this seat again. */
  retire(seat: Seat): void {
    this.iterating.delete(seat);
    this.sendIfAllWait();
  }

  remove(seat: Seat): void {
    this.retire(seat);
    if (this.seats.delete(seat) && this.seats.size === 0) this.workspace.release();
  }

  private sendIfAllWait(): void {
    if (this.waiters.length === 0) return;
    const waiting = this.waiters.filter(({ seat }) => this.iterating.has(seat));
    if (waiting.length >= this.iterating.size) this.sendNow();
    else this.timer ??= setTimeout(() => this.sendNow(), PATIENCE_MILLISECONDS);
  }

  private sendNow(): void {
    const { waiters, workspace } = this;
    clearTimeout(this.timer);
    [this.waiters, this.timer] = [[], undefined];
    const queued = (async () => {
      workspace.throwIfUnusable();
      this.merge(waiters.map(({ seat }) => seat));
      this.onSent();
    })();
    const reads = waiters.flatMap(({ read }) => read ?? []);
    const back = reads.length > 0 ? queued.then(() => workspace.read(reads)) : queued;
    for (const { read, resolve } of waiters) resolve(read ? back : queued);
  }

  /** Always goes on with the solve that is furthest behind, and takes along all that want the same kernel next. */
  private merge(seats: Seat[]): void {
    let lists = seats.map(({ recorded }) => recorded.reverse());
    for (const seat of seats) seat.recorded = [];
    const next = (list: Recorded[]) => list[list.length - 1];
    while ((lists = lists.filter((list) => list.length > 0)).length > 0) {
      const first = next(
        lists.reduce((behind, list) => (next(list).beat < next(behind).beat ? list : behind)),
      );
      const along = lists.filter((list) => next(list) === first || canMerge(first, next(list)));
      this.workspace.context.queue.dispatch(first.kernel, ...along.map((list) => next(list).dispatch));
      for (const list of along) list.pop();
    }
  }
}

interface Arrival {
  seat: Seat;
  resolve(seated: Promise<void>): void;
}

/** Forms the cohorts of one device. Nobody waits for an idle one: the busier it is, the larger they grow. */
export class Cohorts {
  private arrivals: Arrival[] = [];
  private lastSent: Promise<unknown> = Promise.resolve();

  constructor(private readonly context: GpuContext) {}

  /** Gives the seat its regions, with their data uploaded. */
  admit(seat: Seat): Promise<void> {
    return new Promise((resolve) => {
      if (this.arrivals.push({ seat, resolve }) === 1) void this.gather();
    });
  }

  private async gather(): Promise<void> {
    await waitForDevice(this.lastSent);
    for (let known = 0; known < Math.min(this.arrivals.length, MOST_JOBS); await yieldToEvents())
      known = this.arrivals.length;
    const parties: Arrival[][] = [];
    for (const arrival of this.arrivals.splice(0)) {
      const party = parties.find((members) => this.fits([...members, arrival].map(({ seat }) => seat)));
      if (party) party.push(arrival);
      else parties.push([arrival]);
    }
    for (const party of parties) {
      const seated = this.seat(party.map(({ seat }) => seat));
      // Where there is no room for all, each tries alone.
      const alone = (seat: Seat, error: unknown) =>
        party.length > 1 && error instanceof MeshMserError && error.code === 'out-of-memory'
          ? this.seat([seat])
          : Promise.reject(error);
      for (const { seat, resolve } of party) resolve(seated.catch((error) => alone(seat, error)));
    }
  }

  private fits(seats: Seat[]): boolean {
    const [{ kind, reservations }] = seats;
    return (
      seats.length <= Math.min(MOST_JOBS, this.context.workgroupsPerDimension) &&
      seats.every((seat) => seat.kind === kind && seat.reservations.length === reservations.length) &&
      reservations.every(
        (_, role) =>
          seats.reduce((sum, seat) => sum + seat.reservations[role].bytes, 0) <= this.context.chunkBytes,
      )
    );
  }

  private async seat(seats: Seat[]): Promise<void> {
    const { context } = this;
    const workspace = new Workspace(context);
    try {
      for (const [role, { what }] of seats[0].reservations.entries()) {
        const regions = seats.map(({ reservations }) => reservations[role]);
        let bytes = 0;
        for (const region of regions) [region.offset, bytes] = [bytes, bytes + region.bytes];
        // Cohorts come in all sizes: few classes let the next one use the same buffers and bind groups.
        if (seats.length > 1) bytes = Math.min(2 ** Math.ceil(Math.log2(bytes)), context.chunkBytes);
        const buffer = workspace.allocate(what, bytes);
        for (const region of regions) region.buffer = buffer;
      }
      await workspace.ready();
    } catch (error) {
      workspace.release();
      throw error;
    }
    const cohort = new Cohort(seats, workspace, () => (this.lastSent = context.drained()));
    for (const seat of seats) {
      seat.cohort = cohort;
      const uploads = seat.reservations.flatMap((place) => (place.data ? { place, data: place.data } : []));
      context.queue.upload(uploads, seat.work);
      for (const region of seat.reservations) region.data = undefined;
    }
  }
}
