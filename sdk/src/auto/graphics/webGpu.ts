import type { Surfaces } from '../frames/surfaces';
import { GpuTimer } from './gpuTimer';
import type { Meter } from './meter';
import { dataBytes, toCount, wrapUploads } from './uploads';
import { wrap, wrapBefore } from '../wrap';

const timerFeature = 'timestamp-query';
const draws = ['draw', 'drawIndexed', 'drawIndirect', 'drawIndexedIndirect'];

/** Counts and times what a page asks of WebGPU. */
export function watchWebGpu(meter: Meter, surfaces: Surfaces): void {
  if (!globalThis.GPUDevice) return;
  const timers = new WeakMap<GPUDevice | GPUCommandEncoder, GpuTimer>();
  const { createQuerySet } = GPUDevice.prototype;
  askForTimers((device) => timers.set(device, new GpuTimer(device, meter, createQuerySet.bind(device))));

  wrap(
    GPUDevice.prototype,
    ['createCommandEncoder'],
    (native) =>
      function (...args) {
        const encoder = native.apply(this, args) as GPUCommandEncoder;
        const timer = timers.get(this);
        if (timer) timers.set(encoder, timer);
        return encoder;
      },
  );

  wrap(
    GPUCommandEncoder.prototype,
    ['beginRenderPass', 'beginComputePass'],
    (native, name) =>
      function (...args) {
        meter.open();
        const descriptor = (args[0] ?? (name === 'beginComputePass' && {})) as GPUComputePassDescriptor;
        if (!meter.isOn || typeof descriptor !== 'object') return native.apply(this, args);
        const timer = timers.get(this);
        if (!timer) meter.addUntimedSpan('This WebGPU device has no GPU timer.');
        else if (descriptor.timestampWrites)
          meter.addUntimedSpan("The page is using WebGPU's GPU timer itself.");
        else return native.call(this, extend(descriptor, 'timestampWrites', timer.timePass()));
        return native.apply(this, args);
      },
  );

  wrapBefore(GPUCanvasContext.prototype, ['getCurrentTexture'], (context) =>
    surfaces.noteGpuCanvas(context?.canvas),
  );
  countDraws(meter);
  wrapUploads(meter, GPUQueue.prototype, 'buffers', {
    writeBuffer: (args) => dataBytes(args[2], args[3], args[4]),
  });
  wrapUploads(meter, GPUQueue.prototype, 'textures', {
    writeTexture([, data, layout, size]) {
      const [, height, depth] = sidesOf(size);
      const rowBytes = toCount((layout as GPUTexelCopyBufferLayout | undefined)?.bytesPerRow);
      return Math.min(dataBytes(data), rowBytes * height * depth || Infinity);
    },
    copyExternalImageToTexture: ([, , size]) => sidesOf(size).reduce((bytes, side) => bytes * side, 4),
  });
}

/** The draws of a render bundle count each time that it is run. */
function countDraws(meter: Meter): void {
  const recorded = new WeakMap<object, number>();
  wrapBefore(GPURenderPassEncoder.prototype, draws, () => {
    meter.open();
    meter.drawCalls++;
  });
  wrapBefore(GPURenderBundleEncoder.prototype, draws, (encoder) =>
    recorded.set(encoder, (recorded.get(encoder) ?? 0) + 1),
  );
  wrap(
    GPURenderBundleEncoder.prototype,
    ['finish'],
    (native) =>
      function (...args) {
        const bundle = native.apply(this, args) as GPURenderBundle;
        recorded.set(bundle, recorded.get(this) ?? 0);
        return bundle;
      },
  );
  wrap(
    GPURenderPassEncoder.prototype,
    ['executeBundles'],
    (native) =>
      function (...args) {
        // An iterator can be read only once.
        if (!Array.isArray(args[0]) && Symbol.iterator in Object(args[0]))
          args[0] = [...(args[0] as Iterable<object>)];
        const result = native.apply(this, args);
        meter.open();
        for (const bundle of args[0] as object[]) meter.drawCalls += recorded.get(bundle) ?? 0;
        return result;
      },
  );
}

/** A device has a timer only if one is asked for, so we always ask. A page that did not ask is not shown the timer. */
function askForTimers(onDevice: (device: GPUDevice) => void): void {
  const unasked = new WeakSet<object>();
  wrap(
    GPUAdapter.prototype,
    ['requestDevice'],
    (native) =>
      function (...args) {
        const descriptor = (args[0] ?? {}) as GPUDeviceDescriptor;
        const { requiredFeatures = [] } = descriptor;
        const isValid = typeof descriptor === 'object' && Symbol.iterator in Object(requiredFeatures);
        if (!isValid || !this?.features?.has(timerFeature)) return native.apply(this, args);
        const asked = [...requiredFeatures];
        const request = native.call(this, extend(descriptor, 'requiredFeatures', [...asked, timerFeature]));
        return (request as Promise<GPUDevice>).then((device) => {
          if (!asked.includes(timerFeature)) unasked.add(hideTimerFeature(device));
          onDevice(device);
          return device;
        });
      },
  );
  wrapBefore(GPUDevice.prototype, ['createQuerySet'], (device, [descriptor]) => {
    if (unasked.has(device) && (descriptor as GPUQuerySetDescriptor | undefined)?.type === 'timestamp')
      throw TypeError(`Use of timestamp queries requires the '${timerFeature}' feature to be enabled.`);
  });
}

function hideTimerFeature(device: GPUDevice): GPUDevice {
  const { features } = device;
  const shown = new Set([...features].filter((feature) => feature !== timerFeature));
  Object.defineProperty(features, 'size', { value: shown.size });
  for (const key of ['has', 'keys', 'values', 'entries', 'forEach', Symbol.iterator] as const)
    Object.defineProperty(features, key, { value: shown[key].bind(shown) });
  return device;
}

/** Engines keep their descriptors and use them again, so these are left as they are. */
function extend(descriptor: object, key: string, value: unknown): unknown {
  return Object.create(descriptor, { [key]: { value } });
}

function sidesOf(size: unknown): number[] {
  const { width, height, depthOrArrayLayers } = (size ?? {}) as Partial<GPUExtent3DDict>;
  const sides: unknown[] = Array.isArray(size) ? size : [width, height, depthOrArrayLayers];
  return [0, 1, 2].map((i) => toCount(sides[i]) || 1);
}
