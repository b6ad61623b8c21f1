import { gzipSync } from 'node:zlib';
import type { Colony } from './colony';

/** Packs the whole colony, on the game's thread. */
export function autosave(colony: Colony): Buffer {
  const json = JSON.stringify({ ants: colony.ants, trails: Array.from(colony.trails) });
  return gzipSync(json, { level: 1 });
}
