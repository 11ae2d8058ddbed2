import { companySuite } from './company-suite.js';
import { deviceSuite } from './device-suite.js';
import { kernelSuite } from './kernel-suite.js';

kernelSuite();
deviceSuite();
companySuite();
