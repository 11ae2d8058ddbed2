// One device for many threads. A thread does its meshes' ordering, factor and regions itself, and sends the work on
// blocks over a port to the thread that holds the device, where solves from all threads meet in cohorts.
import { MeshMserError, type ErrorCode } from '../../support/errors.js';
import type { Work } from '../public-types.js';
import type { Eigenbasis, KrylovSpace, Reals } from '../types.js';
import { noWork } from '../work.js';
import type { DeviceFacts, Engine } from './engine.js';
import { disposed } from './failures.js';
import type { OperatorPlan } from './operator-plan.js';
import { packCopies, Parcels } from './parcels.js';
import { whileServing } from './wait-for-device.js';

/** A basis of fewer entries is iterated in a blink, and is not worth a round trip at each step. */
const PACED_ENTRIES = 2 ** 24;
const ENGINE = 0;

/** With `makes`, the result stays on the device's side, and becomes the target of that number. */
interface Call {
  target: number;
  method: string;
  args: unknown[];
  makes?: number;
}

/** The last call's result is sent back if there is an `id`. */
type Request = { calls: Call[]; id?: number } | 'close';

interface Reply {
  id: number;
  result?: unknown;
  failure?: { code?: ErrorCode; message: string };
  /** Of the whole device, and of the solve that made the target. */
  totals: Work;
  account?: Work;
}

type Target = Record<string, ((...args: unknown[]) => unknown) | undefined> & { work?: Work };
/** In Node, a port that listens keeps its thread alive unless told otherwise. */
type Port = MessagePort & { ref?(): void; unref?(): void };

/** Serves one other thread, until that closes the port. Returns what ends the service from this side. */
export function serveEngine(engine: Engine, port: Port, onEnd: () => void): () => void {
  const targets = new Map<number, Promise<unknown>>([[ENGINE, Promise.resolve(engine)]]);
  const stopServing = whileServing();

  /** The calls to one target start in the order given, since each waits for the same promise. */
  function perform({ target, method, args, makes }: Call): Promise<unknown> {
    const found = (targets.get(target) ?? Promise.reject(disposed('spectrum'))) as Promise<Target>;
    const result = found.then((object) => object[method]?.(...args));
    if (method === 'dispose') targets.delete(target);
    if (makes !== undefined) targets.set(makes, result);
    // A call that nobody waits for fails the next one that somebody does.
    result.catch(() => undefined);
    return result;
  }

  async function answer(id: number, { target, makes }: Call, outcome: Promise<unknown>): Promise<void> {
    const moved: ArrayBuffer[] = [];
    const reply: Reply = { id, totals: engine.work };
    try {
      const result = await outcome;
      if (makes === undefined) reply.result = packCopies(result, moved);
      if (target !== ENGINE)
        reply.account = ((await targets.get(makes ?? target)) as Target | undefined)?.work;
    } catch (error) {
      reply.failure = { code: (error as MeshMserError).code, message: (error as Error).message };
      if (makes !== undefined) targets.delete(makes);
    }
    port.postMessage(reply, moved);
  }

  function end(): void {
    if (!targets.delete(ENGINE)) return;
    for (const target of targets.keys()) void perform({ target, method: 'dispose', args: [] });
    port.postMessage('close');
    port.close();
    stopServing();
    onEnd();
  }

  port.onmessage = ({ data }: MessageEvent<Request>) => {
    if (data === 'close') return end();
    const outcomes = data.calls.map(perform);
    const last = outcomes.length - 1;
    if (data.id !== undefined) void answer(data.id, data.calls[last], outcomes[last]);
  };
  port.addEventListener('close', end);
  port.unref?.();
  port.postMessage(engine.facts);
  return end;
}

/** The calls to one target that wait for the next whose result is needed. */
interface Outbox {
  target: number;
  calls: Call[];
  moved: ArrayBuffer[];
  lent: SharedArrayBuffer[];
  account?: Work;
}

export class RemoteEngine implements Engine {
  readonly work = noWork();
  private readonly awaited = new Map<number, (reply: Reply | MeshMserError) => void>();
  private readonly parcels = new Parcels();
  private lastNumber = ENGINE;
  private failure: MeshMserError | null = null;

  static connect(port: Port): Promise<RemoteEngine> {
    return new Promise((resolve, reject) => {
      port.onmessage = ({ data }: MessageEvent<DeviceFacts>) => resolve(new RemoteEngine(port, data));
      port.addEventListener('close', () => reject(disposed('shared back end')));
    });
  }

  private constructor(
    private readonly port: Port,
    readonly facts: DeviceFacts,
  ) {
    const end = () => this.fail(disposed('shared back end'));
    port.onmessage = ({ data }: MessageEvent<Reply | 'close'>) =>
      data === 'close' ? end() : this.awaited.get(data.id)?.(data);
    port.addEventListener('close', end);
    port.unref?.();
  }

  /** Nothing is sent before the first read, so that a solve arrives whole, and its cohort need not wait for it. */
  async createKrylovSpace(plan: OperatorPlan, blockWidth: number, capacity: number): Promise<KrylovSpace> {
    const box = this.outbox(++this.lastNumber);
    const args = this.parcels.pack([plan, blockWidth, capacity], box.moved, box.lent);
    box.calls.push({ target: ENGINE, method: 'createKrylovSpace', args, makes: box.target });
    const queued =
      (method: string) =>
      (...args: number[]) =>
        void box.calls.push({ target: box.target, method, args });
    const vertexCount = plan.rootMass.length;
    return {
      randomize: queued('randomize'),
      applyOperator: queued('applyOperator'),
      orthonormalize: queued('orthonormalize'),
      restart: (...args) => this.queue(box, 'restart', args),
      keepPace:
        vertexCount * blockWidth * capacity < PACED_ENTRIES ? undefined : () => this.ask(box, 'keepPace', []),
      readRecords: (count) => this.ask(box, 'readRecords', [count]),
      finish: (...args) => this.eigenbasis(box, 'finish', args, vertexCount, args[2]),
      dispose: () => this.release(box),
    };
  }

  loadEigenbasis(vertexCount: number, count: number, values: Reals): Promise<Eigenbasis> {
    return this.eigenbasis(
      this.outbox(ENGINE),
      'loadEigenbasis',
      [vertexCount, count, values],
      vertexCount,
      count,
    );
  }

  multiply: Engine['multiply'] = (products) => this.ask(this.outbox(ENGINE), 'multiply', [products]);

  nearest: Engine['nearest'] = (searches) => this.ask(this.outbox(ENGINE), 'nearest', [searches]);

  measure(): Promise<number> {
    return this.ask(this.outbox(ENGINE), 'measure', []);
  }

  dispose(): void {
    this.port.postMessage('close');
    this.fail(disposed('back end'));
  }

  private outbox(target: number): Outbox {
    return { target, calls: [], moved: [], lent: [] };
  }

  private async eigenbasis(
    maker: Outbox,
    method: string,
    args: unknown[],
    vertexCount: number,
    count: number,
  ): Promise<Eigenbasis> {
    const box = this.outbox(++this.lastNumber);
    await this.ask(maker, method, args, box.target);
    box.account = maker.account;
    return {
      vertexCount,
      count,
      get work() {
        return box.account;
      },
      dirichletEnergies: ({ edges, weights }) => this.ask(box, 'dirichletEnergies', [{ edges, weights }]),
      evaluate: (request) => this.ask(box, 'evaluate', [request]),
      read: () => this.ask(box, 'read', []),
      dispose: () => this.release(box),
    };
  }

  private queue(
    { target, calls, moved, lent }: Outbox,
    method: string,
    args: unknown[],
    makes?: number,
  ): void {
    calls.push({ target, method, args: this.parcels.pack(args, moved, lent), makes });
  }

  private async ask<Result>(box: Outbox, method: string, args: unknown[], makes?: number): Promise<Result> {
    if (this.failure) throw this.failure;
    const id = ++this.lastNumber;
    this.queue(box, method, args, makes);
    this.port.postMessage({ calls: box.calls.splice(0), id } satisfies Request, box.moved.splice(0));
    const lent = box.lent.splice(0);
    this.port.ref?.();
    const reply = await new Promise<Reply | MeshMserError>((resolve) => this.awaited.set(id, resolve));
    this.awaited.delete(id);
    if (this.awaited.size === 0) this.port.unref?.();
    if (reply instanceof MeshMserError) throw reply;
    const { result, failure, totals, account } = reply;
    this.parcels.takeBack(lent);
    Object.assign(this.work, totals);
    if (failure)
      throw failure.code ? new MeshMserError(failure.code, failure.message) : new Error(failure.message);
    box.account = account;
    return result as Result;
  }

  private release(box: Outbox): void {
    this.parcels.takeBack(box.lent.splice(0));
    box.calls.length = box.moved.length = 0;
    this.port.postMessage({ calls: [{ target: box.target, method: 'dispose', args: [] }] } satisfies Request);
  }

  private fail(failure: MeshMserError): void {
    this.failure ??= failure;
    for (const settle of this.awaited.values()) settle(this.failure);
    this.port.close();
  }
}
