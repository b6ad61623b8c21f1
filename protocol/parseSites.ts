/** Reads the parts of messages that name places in the game's code. */
import { type Fields, isCount, isFields, isText, isTime, list, name, text } from './fields';
import { maxProfileDepth, maxStackDepth } from './limits';
import { frameKindNames, type Profile, type ProfileFile, type ProfileSite, type Site } from './messages';
import { unsampled } from './profile';
import { withoutMiddleCalls } from './stacks';

export function site(value: unknown): Site | undefined {
  if (!isFields(value)) return undefined;
  const { line, column, start, offset, address } = value;
  const [startLine, startColumn] = Array.isArray(start) ? (start as unknown[]) : [];
  return {
    name: isText(value.name) ? name(value.name) : '',
    ...file(value),
    line: isCount(line) ? line : 0,
    column: isCount(column) ? column : 0,
    ...(isCount(startLine) && isCount(startColumn) && { start: [startLine, startColumn] }),
    ...(isCount(offset) && { offset }),
    ...(isCount(address) && { address }),
  };
}

export function calls(value: unknown): Site[] {
  return list(Array.isArray(value) ? withoutMiddleCalls(value) : value, maxStackDepth, site);
}

/** Its parts refer to each other by index, so one bad part spoils the whole. */
export function profile(fields: Fields): Profile | undefined {
  const { when, tick, files, sites, nodes, samples, load, thread, unit, duration, interval, counts } = fields;
  const summed = summedFrames(fields.summed);
  if (fields.summed !== undefined && !(summed && isTime(duration))) return undefined;
  if (unit !== undefined && !(unit === 'bytes' && isTime(duration))) return undefined;
  if (!isTime(when) || !isTime(tick) || !Array.isArray(files) || !files.every(isFields)) return undefined;
  if (!Array.isArray(sites) || !isPairs(nodes) || !isPairs(samples)) return undefined;
  const readSites = list(sites, Infinity, (item) => profileSite(item, files.length));
  if (readSites.length < sites.length || !isTree(nodes, sites.length)) return undefined;
  const isSound = (value: number, at: number) =>
    at % 2 ? value >= 0 : value >= unsampled && value <= nodes.length / 2;
  if (!samples.every(isSound)) return undefined;
  return {
    type: 'profile',
    when,
    tick,
    files: files.map(file),
    sites: readSites,
    nodes,
    samples,
    ...(isTime(load) && { load }),
    ...(isText(thread) && { thread: name(thread) }),
    ...(unit === 'bytes' && isTime(duration) && { unit, duration }),
    ...(isTime(interval) && { interval }),
    ...(Array.isArray(counts) && counts.length === samples.length / 2 && counts.every(isTime) && { counts }),
    ...(summed && isTime(duration) && { summed, duration }),
  };
}

function summedFrames(value: unknown): Profile['summed'] {
  if (!isFields(value)) return undefined;
  const kind = frameKindNames.find((known) => known === value.kind);
  return kind && isTime(value.frames) ? { kind, frames: value.frames } : undefined;
}

function file({ url, mapped, library, modifiedAt }: Fields): ProfileFile {
  return {
    url: isText(url) ? text(url) : '',
    ...(mapped === true && { mapped }),
    ...(library === true && { library }),
    ...(isCount(modifiedAt) && { modifiedAt }),
  };
}

function profileSite(value: unknown, fileCount: number): ProfileSite | undefined {
  if (!Array.isArray(value)) return undefined;
  const [fileIndex, nameOrAddress, ...place] = value as unknown[];
  if (!isCount(fileIndex) || fileIndex >= fileCount) return undefined;
  if (isCount(nameOrAddress)) return [fileIndex, nameOrAddress];
  if (!isText(nameOrAddress)) return undefined;
  const at = (index: number) => (isCount(place[index]) ? place[index] : 0);
  return [fileIndex, name(nameOrAddress), at(0), at(1), at(2), at(3)];
}

function isPairs(value: unknown): value is number[] {
  return Array.isArray(value) && value.length % 2 === 0 && value.every(Number.isSafeInteger);
}

function isTree(nodes: number[], siteCount: number): boolean {
  const depths = [0];
  for (let at = 0; at < nodes.length; at += 2) {
    // Undefined for a parent that has not come yet, which is what rules out a circle.
    const depth = depths[nodes[at]] + 1;
    if (!(depth <= maxProfileDepth && nodes[at + 1] >= 0 && nodes[at + 1] < siteCount)) return false;
    depths.push(depth);
  }
  return true;
}
