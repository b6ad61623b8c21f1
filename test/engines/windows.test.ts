// The Windows build, made with MinGW and run under Wine.
import { after, test } from 'node:test';
import { startWine, windowsPath } from '../../scripts/lib/wine.mjs';
import { conform } from '../support/conformance';
import { compile, fixture } from '../support/native';
import { assertLeavesNothing, assertPlantedCauses, testUndisturbed } from '../support/nativeSampling';
import { scenesSource, testScenes } from '../support/nativeScenes';

const { wine, env, stop } = await startWine('native');
after(stop);

const [inC, inCpp] = [fixture('senders/game.c'), fixture('native/planted.cpp')];
const game = await compile('x86_64-w64-mingw32-gcc', inC, 'conformance', ['-O2']);
const planted = await compile('x86_64-w64-mingw32-g++', inCpp, 'planted', ['-O2']);
const undisturbed = await compile(
  'x86_64-w64-mingw32-g++',
  fixture('native/undisturbed.cpp'),
  'undisturbed',
  ['-O1', '-include', 'windows.h'],
);

const [scenes, host, plugin] = [
  await compile('x86_64-w64-mingw32-gcc', scenesSource, 'scenes', ['-O1']),
  await compile('x86_64-w64-mingw32-gcc', fixture('native/host.c'), 'host'),
  await compile('x86_64-w64-mingw32-gcc', fixture('native/plugin.c'), 'plugin', ['-shared']),
];

conform('C on Windows', { command: [wine, game], env, source: inC });

test('planted causes are found on Windows', async (t) => {
  await assertPlantedCauses(t, [wine, planted], inCpp, env);
});

testUndisturbed([wine, undisturbed], ['sleeps', 'exceptions', 'malloc', 'dlopen', 'jit'], env);

testScenes([wine, scenes], env);

test('a DLL that is reloaded 20 times while it is sampled leaves nothing in its host', async (t) => {
  await assertLeavesNothing(t, [wine, host, windowsPath(plugin)], 20, env);
});
