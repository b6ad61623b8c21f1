import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after } from 'node:test';
import { fileURLToPath } from 'node:url';
import { CaptureError } from '../../src/captures/error';
import { type Capture, openCapture, type OpenOptions } from '../../src/captures/open';
import { type Figures, figuresOf } from '../../src/frames/analysis/figures';
import { maxCaptureFrames } from '../../src/frames/limits';
import { Session } from '../../src/frames/session/session';
import type { HistoryOptions } from '../../src/frames/history/history';

export const repo = fileURLToPath(new URL('../..', import.meta.url));
export const version1Recording = join(repo, 'test/fixtures/captures/version-1.frames.ndjson');

export const scratchFolder = mkdtempSync(join(tmpdir(), 'frame-stats-test-'));
after(() => rmSync(scratchFolder, { recursive: true, force: true }));
let files = 0;

/** A path that no other test uses, with a file at it if there is content. */
export function scratch(name: string, content?: string | Uint8Array): string {
  const path = join(scratchFolder, `${++files}-${name}`);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

export function openContent(content: string | Uint8Array, options?: OpenOptions): Promise<Capture> {
  return openCapture(scratch('capture', content), options);
}

export function frameTimes({ session: { timeline } }: Pick<Capture, 'session'>): number[] {
  return Array.from({ length: timeline.length }, (_, i) => timeline.durationAt(timeline.firstIndex + i));
}

export function figures({ session }: Pick<Capture, 'session'>): Figures {
  return figuresOf(session.timeline, session.all);
}

/** For `assert.rejects`. */
export function captureError(message: RegExp): (error: unknown) => boolean {
  return (error) => error instanceof CaptureError && message.test(error.message);
}

export function sessionOf(frameTimesMs: Iterable<number>, options: HistoryOptions = {}): Session {
  const session = new Session({ maxFrames: maxCaptureFrames, ...options });
  session.apply({ type: 'hello', protocol: 1, name: 'game', unit: 'ms' });
  for (const frameMs of frameTimesMs) session.apply([session.timeline.endMs, frameMs]);
  return session;
}

export interface Exit {
  code: number | null;
  stdout: string;
  stderr: string;
}

export function run(command: string, args: string[], env: NodeJS.ProcessEnv = {}): Promise<Exit> {
  const child = spawn(command, args, { cwd: repo, env: { ...process.env, FORCE_COLOR: undefined, ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text: string) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text: string) => (output.stderr += text));
  return new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (code) => resolve({ code, ...output })),
  );
}
