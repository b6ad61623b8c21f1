import type { Summary } from '../src/panel/messages';

/** Why there are no stack samples. Undefined while they are being taken. */
export function whyNoSamples({ live, whyNoSamples: reason }: Summary): string | undefined {
  const zones = 'Zones can show where its time went.';
  if (reason) return `${reason} ${zones}`;
  if (!live) return 'This file has no stack samples here.';
  if (!live.canSample) return `This game sends no stack samples. ${zones}`;
  return live.sampling ? undefined : 'Turn on “Find causes” to take stack samples.';
}
