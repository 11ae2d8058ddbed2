// Preloaded into the command: the first LOST_DEVICES devices are destroyed at their submit number LOST_AT_SUBMIT.
import { globals } from 'webgpu';

const { requestDevice } = globals.GPUAdapter.prototype;
let devicesToLose = Number(process.env.LOST_DEVICES);

globals.GPUAdapter.prototype.requestDevice = async function (descriptor) {
  const device = await requestDevice.call(this, descriptor);
  if (devicesToLose-- <= 0) return device;
  const { queue } = device;
  const submit = queue.submit.bind(queue);
  let submits = 0;
  queue.submit = (buffers) => {
    if (++submits === Number(process.env.LOST_AT_SUBMIT)) {
      process.stderr.write('(device destroyed)\n');
      device.destroy();
    }
    return submit(buffers);
  };
  return Object.defineProperty(device, 'queue', { value: queue });
};
