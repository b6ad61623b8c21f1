import { glBufferBytes, glTextureBytes } from './glBytes';
import { wrapShaders } from './glShaders';
import { type Gl, GlTimer, isOwnCall, wrapPageTimers } from './glTimer';
import type { Surfaces } from '../frames/surfaces';
import type { Meter } from './meter';
import { wrapUploads } from './uploads';
import { wrap, wrapBefore } from '../wrap';

const draws = [
  'drawArrays',
  'drawElements',
  'drawArraysInstanced',
  'drawElementsInstanced',
  'drawRangeElements',
];
const extensionDraws = /^(draw|multiDraw)(Arrays|Elements)/;

/** These calls draw too, but are not counted as draw calls. */
const otherDrawing = ['clear', 'clearBufferfv', 'clearBufferfi', 'blitFramebuffer'];

/** These calls send the GPU all that was asked of it so far. It may then be idle until the page draws again. */
const flushes = ['flush', 'finish', 'readPixels', 'getBufferSubData', 'clientWaitSync', 'getError'];

/** How often the timer stops at a flush in one burst. A page that checks for errors after every call would need a query for each. */
const maxTimerBreaks = 16;

/** These calls return only when the GPU has caught up. */
const waits = [
  'readPixels',
  'getBufferSubData',
  'finish',
  'clientWaitSync',
  'getError',
  'getParameter',
  'checkFramebufferStatus',
];

/** Counts, times and never changes what a page asks of WebGL 1 and 2. */
export function watchWebGl(meter: Meter, surfaces: Surfaces): void {
  const kinds = [globalThis.WebGLRenderingContext, globalThis.WebGL2RenderingContext].filter(Boolean);
  const contextsByExtension = new WeakMap<object, Gl>();
  const wrappedExtensions = new WeakSet<object>();
  const contextOf = (self: object) =>
    kinds.some((kind) => self instanceof kind) ? (self as Gl) : contextsByExtension.get(self);

  // One timer runs at a time, so that the work of two canvases is not counted twice.
  let running: GlTimer | undefined;
  let breaks = 0;
  const stopTimer = () => (running = void running?.stop());
  const endBurst = () => {
    stopTimer();
    breaks = 0;
  };
  const time = (gl: Gl | undefined) => {
    if (!gl || gl === running?.gl) return;
    meter.atEnd(endBurst);
    stopTimer();
    if (meter.isOn) (running = GlTimer.of(gl)).start(meter);
  };
  const use = (self: object) => {
    const gl = contextOf(self);
    if (!gl || gl === meter.context) return;
    time(gl);
    meter.context = gl;
    surfaces.noteGpuCanvas(gl.canvas);
  };
  const breakTimer = (self: object) => {
    if (self !== running?.gl || breaks++ >= maxTimerBreaks) return;
    stopTimer();
    meter.context = undefined;
  };

  const wrapDraws = (owner: object, names: string[]) =>
    wrap(
      owner,
      names,
      (native) =>
        function (...args) {
          if (this !== meter.context) use(this);
          meter.drawCalls++;
          return native.apply(this, args);
        },
    );

  const wrapExtension = (extension: object, gl: Gl) => {
    contextsByExtension.set(extension, gl);
    const prototype = Object.getPrototypeOf(extension) as object;
    if (wrappedExtensions.has(prototype)) return;
    wrappedExtensions.add(prototype);
    wrapPageTimers(meter, prototype, contextOf);
    wrapDraws(
      prototype,
      Object.keys(prototype).filter((name) => extensionDraws.test(name)),
    );
  };

  for (const { prototype } of kinds) {
    wrapDraws(prototype, draws);
    wrapBefore(prototype, otherDrawing, use);
    wrapBefore(prototype, ['generateMipmap'], (self) => time(contextOf(self)));
    wrapUploads(meter, prototype, 'buffers', glBufferBytes);
    wrapUploads(meter, prototype, 'textures', glTextureBytes);
    wrapShaders(meter, prototype);
    wrapWaits(meter, prototype);
    wrapBefore(prototype, flushes, breakTimer);
    wrapPageTimers(meter, prototype, contextOf);
    wrap(
      prototype,
      ['getExtension'],
      (native) =>
        function (...args) {
          const extension = native.apply(this, args);
          if (extension) wrapExtension(extension, this);
          return extension;
        },
    );
  }
}

function wrapWaits(meter: Meter, prototype: object): void {
  wrap(
    prototype,
    waits,
    (native, name) =>
      function (...args) {
        if (!meter.isOn || isOwnCall) return native.apply(this, args);
        const startMs = performance.now();
        const result = native.apply(this, args);
        meter.stall('gpu', name, startMs);
        return result;
      },
  );
}
