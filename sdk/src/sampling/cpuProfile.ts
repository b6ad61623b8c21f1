/** What V8's profiler gives. Times are in µs on V8's own clock, and lines and columns count from 0. */
export interface CpuProfile {
  nodes: CpuNode[];
  startTime: number;
  endTime: number;
  /** Ids of nodes. */
  samples: number[];
  timeDeltas: number[];
}

export interface CpuNode {
  id: number;
  callFrame: { functionName: string; url: string; lineNumber: number; columnNumber: number };
  children?: number[];
  /** The samples in which this was the innermost call, by line. These lines count from 1. */
  positionTicks?: { line: number; ticks: number }[];
}

/** One stretch of the profile, as the game's thread hands it over. Times are on that thread's clock. */
export interface ProfileWindow {
  json: string;
  /** Between these the game ran. Before and after, the profiler was being handed over. */
  fromMs: number;
  toMs: number;
  /** By this time the profile had ended. */
  endedMs: number;
  /** Leads to the stream's clock. */
  skewMs: number;
}

const textFields =
  /("functionName":")(.*?)(?=","(?:lineNumber|scriptId)":)|("url":")(.*?)(?="(?:\}|,"lineNumber":))/gs;
const escapedText = /^(?:[^"\\\p{Cc}]|\\["\\]|\\u[\da-f]{4})*$/iu;

/**
 * `v8.startCpuProfile` writes names and paths into its JSON without escaping them, so a regular expression or a
 * Windows path spoils it. Text that is escaped already is left alone.
 */
export function parseCpuProfile(json: string): CpuProfile {
  const mend = (all: string, ...groups: string[]) => {
    const [key, text] = groups[0] ? groups : groups.slice(2);
    return escapedText.test(text) ? all : key + JSON.stringify(text).slice(1, -1);
  };
  return JSON.parse(json.replace(textFields, mend)) as CpuProfile;
}
