import type { SpanSubject } from '../history/pageSpans';

const kindNames: Record<SpanSubject['kind'], string> = {
  gc: 'Garbage collection',
  callback: 'Callback',
  browser: 'Browser',
  layout: 'Forced layout',
  shader: 'Compiling shaders',
  upload: 'Uploading',
  gpu: 'Waiting for the GPU',
  system: 'Held by the system',
};

/** What the timeline and a trace call a timed span. */
export function spanName({ kind, name }: SpanSubject): string {
  if (!name) return kindNames[kind];
  const capitalised = name[0].toUpperCase() + name.slice(1);
  if (kind === 'browser') return capitalised;
  return kind === 'callback' ? `${capitalised} callback` : `${kindNames[kind]}: ${name}`;
}
