import { asComputeBackend, createBackend } from '../backend/create-backend.js';
import type { AdapterInfo, BackendOptions } from '../backend/public-types.js';
import type { ComputeBackend } from '../backend/types.js';
import { surfaceOf } from '../mesh/edges.js';
import { buildLaplacian } from '../operators/laplacian.js';
import { sampleMesh } from '../samples/index.js';
import { shiftInvert } from '../eigen/problem.js';
import { problemOf } from '../operators/spectrum.js';
import { analyzePattern } from '../sparse/pattern.js';
import { checkedOptions } from '../support/check-options.js';
import { isDeviceLoss, MeshMserError, MOST_DEVICE_ATTEMPTS } from '../support/errors.js';
import { checkpoint, type TaskOptions } from '../support/task.js';
import { relativeError } from './compare-errors.js';
import { CHECKS, type Check, type Patient } from './doctor-checks.js';
import { RUN_DOMAINS } from './run-options.js';
import { FORMATS } from '../stored/formats.js';

export interface DoctorReport {
  formatVersion: 1;
  /** No check failed. Having no GPU is no failure. */
  ok: boolean;
  /** Of mesh-mser. */
  version: string;
  threads: number;
  adapter: AdapterInfo | null;
  /** Why there is no hardware GPU, and what to do. */
  note: string | null;
  /** `error` is the largest difference from the CPU, as a share of the largest value; with a `message`, it is null. */
  checks: { name: string; error: number | null; tolerance: number; ok: boolean; message?: string }[];
}

type CheckResult = DoctorReport['checks'][number];

/** The GPU under test. A reset is no fault of the kernel that it interrupts, unless it keeps happening. */
interface Examined {
  backend: ComputeBackend;
  /** Whether a new device has taken the place of a lost one. */
  replace(): Promise<boolean>;
}

async function examine(options: Pick<BackendOptions, 'threads' | 'device'>): Promise<Examined> {
  const open = async () => asComputeBackend(await createBackend({ ...options, backend: 'gpu' }));
  let attempts = 1;
  const gpu: Examined = {
    backend: await open(),
    async replace() {
      if (options.device || ++attempts > MOST_DEVICE_ATTEMPTS) return false;
      const fresh = await open().catch(() => null);
      if (!fresh) return false;
      gpu.backend.dispose();
      gpu.backend = fresh;
      return true;
    },
  };
  return gpu;
}

async function runCheck(
  check: Check,
  gpu: Examined,
  cpu: ComputeBackend,
  patient: Patient,
): Promise<CheckResult> {
  const { name, tolerance } = check;
  const failed = (message: string) => ({ name, error: null, tolerance, ok: false, message });
  try {
    const error = relativeError(
      await check.run(gpu.backend, patient),
      await check.run(check.repeats ? gpu.backend : cpu, patient),
    );
    return error === Infinity
      ? failed('The results are not finite.')
      : { name, error, tolerance, ok: error <= tolerance };
  } catch (error) {
    if (isDeviceLoss(error) && (await gpu.replace())) return runCheck(check, gpu, cpu, patient);
    if (error instanceof MeshMserError) return failed(error.message);
    throw error;
  }
}

/** The factor lives in the CPU back end's memory, and goes with it. */
async function runChecks(gpu: Examined, cpu: ComputeBackend, task: TaskOptions): Promise<CheckResult[]> {
  const { positions, triangles } = sampleMesh('animal-0');
  const surface = surfaceOf(positions, triangles);
  const laplacian = buildLaplacian(surface, {});
  const pattern = analyzePattern(cpu.runtime, laplacian.mass.length, laplacian.edges);
  const patient = {
    laplacian,
    withFullMass: buildLaplacian(surface, { mass: 'consistent' }),
    operator: shiftInvert(cpu.runtime, pattern, problemOf(laplacian), 'f32'),
  };
  const results = [];
  for (const [index, check] of CHECKS.entries()) {
    await checkpoint(task, 'doctor', index / CHECKS.length);
    results.push(await runCheck(check, gpu, cpu, patient));
  }
  await checkpoint(task, 'doctor', 1);
  return results;
}

/** Names the GPU, a software one too, and checks each of its kernels against the CPU. */
export async function doctor(
  options: Pick<BackendOptions, 'threads' | 'device'> & TaskOptions = {},
): Promise<DoctorReport> {
  const { threads, device, ...task } = checkedOptions(options, RUN_DOMAINS);
  const cpu = asComputeBackend(await createBackend({ backend: 'cpu', threads }));
  const report = (adapter: AdapterInfo | null, note: string | null, checks: CheckResult[]): DoctorReport => {
    const ok = checks.every((check) => check.ok);
    return {
      formatVersion: FORMATS.doctorReport.version,
      ok,
      version: __VERSION__,
      threads: cpu.threads,
      adapter,
      note,
      checks,
    };
  };
  let gpu: Examined | undefined;
  try {
    gpu = await examine({ threads, device });
    const checks = await runChecks(gpu, cpu, task);
    return report(gpu.backend.adapter, gpu.backend.note, checks);
  } catch (error) {
    if (error instanceof MeshMserError && error.code === 'gpu-unavailable')
      return report(null, error.message, []);
    throw error;
  } finally {
    gpu?.backend.dispose();
    cpu.dispose();
  }
}
