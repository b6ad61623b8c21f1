// Programs that are too new for Debian's stable release. They are unpacked in .cache, and nothing is installed.
import { existsSync, readdirSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { findOnPath, outputOf } from './commands.mjs';
import { cacheDir } from './paths.mjs';

/**
 * Gives the path of a command that runs `program` from a package of Debian sid: the one on the path, or else a
 * script that runs it with sid's own libraries.
 * @param {string} packageName
 * @param {string} program Its path inside the package, such as `usr/bin/godot`.
 */
export async function ensureFromSid(packageName, program) {
  const dir = join(cacheDir, 'sid', packageName);
  const launcher = findOnPath(basename(program)) ?? join(dir, basename(program));
  if (existsSync(launcher)) return launcher;
  if (!findOnPath('apt-get')) throw new Error(`This test needs ${basename(program)} on the path.`);

  console.log(`Fetching ${packageName} from Debian sid…`);
  const root = join(dir, 'root');
  await rm(dir, { recursive: true, force: true });
  for (const path of await download(packageName, join(dir, 'apt')))
    await outputOf('dpkg', ['-x', path, root]);
  await rm(join(dir, 'apt'), { recursive: true });

  const libs = join(root, 'usr/lib', readdirSync(join(root, 'usr/lib')).find(isMultiarch));
  const loader = readdirSync(libs).find((name) => name.startsWith('ld-linux'));
  // PulseAudio's library names a folder of its own, by its absolute path.
  const libraryPath = `${libs}:${join(libs, 'pulseaudio')}`;
  const words = [join(libs, loader), '--library-path', libraryPath, join(root, program)].map(quoted);
  await writeFile(launcher, `#!/bin/sh\nexec ${words.join(' ')} "$@"\n`, { mode: 0o755 });
  return launcher;
}

const isMultiarch = (name) => name.endsWith('-linux-gnu');
const quoted = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

/** Gives the paths of the package and of all that it depends on. */
async function download(packageName, stateDir) {
  const at = (name) => join(stateDir, name);
  for (const name of ['lists/partial', 'archives/partial', 'none'])
    await mkdir(at(name), { recursive: true });
  const sites = await outputOf('apt-get', ['indextargets', '--no-release-info', '--format', '$(REPO_URI)']);
  const mirror = sites.split('\n').find((url) => url.endsWith('/debian/'));
  if (!mirror) throw new Error(`apt has no Debian mirror to fetch ${packageName} from.`);
  await writeFile(at('sources.list'), `deb ${mirror} sid main\n`);
  await writeFile(at('status'), '');
  const options = Object.entries({
    'Dir::Etc::SourceList': at('sources.list'),
    'Dir::Etc::SourceParts': at('none'),
    'Dir::State::Lists': at('lists'),
    'Dir::State::Status': at('status'),
    'Dir::Cache': stateDir,
  }).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
  // Hooks are for the system's own state: a container's would empty its cache of packages.
  await writeFile(at('apt.conf'), '#clear APT::Update;\n');
  options.push('-c', at('apt.conf'));
  await outputOf('apt-get', [...options, 'update']);
  const install = ['install', '--yes', '--download-only', '--no-install-recommends', packageName, 'libc6'];
  await outputOf('apt-get', [...options, ...install]);
  return readdirSync(at('archives'))
    .filter((name) => name.endsWith('.deb'))
    .map((name) => at(`archives/${name}`));
}
