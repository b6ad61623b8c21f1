/** What a page and the relay say to each other beyond the protocol itself. None of it reaches a viewer. */
import type { Command } from './messages';

export type RelayMessage =
  | Command
  | { type: 'ready'; port?: number; message?: string }
  | { type: 'sample'; on: boolean }
  /** Asks for the profiler's trace so far. */
  | { type: 'trace' };

/** The result of Chromium's self-profiling API. */
export interface ProfilerTrace {
  resources: string[];
  frames: { name: string; resourceId?: number; line?: number; column?: number }[];
  stacks: { frameId: number; parentId?: number }[];
  samples: { timestamp: number; stackId?: number }[];
}

/** A script that ran in a long animation frame. */
export interface ScriptTiming {
  startTime: number;
  duration: number;
  sourceURL: string;
  sourceFunctionName: string;
  sourceCharPosition: number;
}

export type PageEvidence =
  { type: 'trace'; trace: ProfilerTrace } | { type: 'scripts'; scripts: ScriptTiming[] };
