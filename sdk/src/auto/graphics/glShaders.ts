import type { Meter } from './meter';
import { wrap, wrapBefore } from '../wrap';

/** COMPLETION_STATUS_KHR, the one question that does not wait. */
const completionStatus = 0x91b1;

const questions = [
  'getShaderParameter',
  'getShaderInfoLog',
  'getProgramParameter',
  'getProgramInfoLog',
  'getActiveAttrib',
  'getActiveUniform',
  'getActiveUniforms',
  'getAttribLocation',
  'getUniformBlockIndex',
  'getUniformLocation',
  'useProgram',
];

/** A browser compiles in the background, so the page waits when it first asks about a shader or a program. */
export function wrapShaders(meter: Meter, prototype: object): void {
  const attached = new WeakMap<object, object[]>();
  const unasked = new WeakSet<object>();
  const uncounted = new WeakSet<object>();

  wrapBefore(prototype, ['attachShader'], (_gl, [program, shader]) => {
    if (program instanceof WebGLProgram && shader instanceof WebGLShader)
      attached.set(program, [...(attached.get(program) ?? []).slice(-1), shader]);
  });

  wrap(
    prototype,
    ['compileShader', 'linkProgram'],
    (native) =>
      function (...args) {
        const startMs = performance.now();
        const result = native.apply(this, args);
        const [subject] = args;
        if (subject instanceof WebGLShader) uncounted.add(subject);
        if (subject) unasked.add(subject);
        if (meter.isOn) meter.stall('shader', undefined, startMs);
        return result;
      },
  );

  wrap(
    prototype,
    questions,
    (native) =>
      function (...args) {
        const subject = args[0] as object;
        if (!unasked.has(subject) || args[1] === completionStatus) return native.apply(this, args);
        // Other questions about it in this burst may wait too, so they are timed until the burst ends.
        meter.atEnd(() => unasked.delete(subject));
        const startMs = performance.now();
        const result = native.apply(this, args);
        const count = (attached.get(subject) ?? [subject]).filter((shader) =>
          uncounted.delete(shader),
        ).length;
        if (meter.isOn) meter.stall('shader', undefined, startMs).count += count;
        return result;
      },
  );
}
