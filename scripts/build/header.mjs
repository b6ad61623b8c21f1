import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { headerPath, sdkDir } from '../lib/paths.mjs';

/** Joins the C library's parts into the one header that games include. */
export function writeHeader() {
  writeFileSync(headerPath, joined(join(sdkDir, 'c/src/frame_stats.h')));
}

function joined(path) {
  return readFileSync(path, 'utf8').replace(
    /^#include "(.+)"\n/gm,
    (_, part) => `${joined(join(dirname(path), part))}\n`,
  );
}
