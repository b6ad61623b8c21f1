import type { CpuProfile } from '../../../v8/cpuProfile';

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
