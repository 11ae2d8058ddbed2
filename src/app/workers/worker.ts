// One script serves every kind of worker, chosen by its name, so that the library is bundled and fetched once.
import { expose } from 'comlink';
import { BatchService } from '../batches/batch-service.js';
import { FileService } from '../batches/file-service.js';
import { StudyService } from '../compare/study-service.js';
import { ShapeService } from './shape-service.js';

const SERVICES = { shapes: ShapeService, batch: BatchService, file: FileService, study: StudyService };

export type Services = { [Name in keyof typeof SERVICES]: InstanceType<(typeof SERVICES)[Name]> };

expose(new SERVICES[self.name as keyof Services]());
