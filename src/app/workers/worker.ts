// One script serves every kind of worker, chosen by its name, so that the library is bundled and fetched once.
import { serve } from '../../jobs/connection.js';
import { BatchService } from '../batches/batch-service.js';
import { FileService } from '../batches/file-service.js';
import { StudyService } from '../compare/study-service.js';
import { ShapeService } from './shape-service.js';

const SERVICES = { shapes: ShapeService, batch: BatchService, file: FileService, study: StudyService };

serve(new SERVICES[self.name as keyof typeof SERVICES]());

// The browser frees this lock when the worker ends, however it does, and its owner waits for that.
const lock = `worker ${crypto.getRandomValues(new Uint32Array(2))}`;
void navigator.locks?.request(lock, () => new Promise(() => postMessage({ lock })));
