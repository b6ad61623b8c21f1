import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isLibraryCode } from '../../../src/symbols/native/libraries';
import { shortName } from '../../../src/symbols/native/names';

test('a native name loses its parameters and templates, and a closure is a callback of its function', () => {
  const names = {
    'void world::Index<long>::rebuild(int) const': 'world::Index::rebuild',
    'Vec::operator()(int) const': 'Vec::operator()',
    'Grid::find(int) const (.isra.0)': 'Grid::find',
    'step(float) [clone .cold]': 'step',
    'World::load()::{lambda(int)#1}::operator()(int) const': 'World::load (callback)',
    "World::load()::'lambda'(int)::operator()(int) const": 'World::load (callback)',
    'game::main::_$u7b$$u7b$closure$u7d$$u7d$::h0123456789abcdef': 'game::main (callback)',
  };
  assert.deepEqual(Object.keys(names).map(shortName), Object.values(names));
});

test("system headers, intrinsics, the standard libraries and our header are not the game's own code", () => {
  const libraries = [
    ['push_back', '/usr/include/c++/12/bits/stl_vector.h'],
    ['vaddq_f32', '/opt/llvm/lib/clang/17/include/arm_neon.h'],
    ['_mm_mul_ps', ''],
    ['memcpy', '/opt/cross/sysroot/usr/include/bits/string_fortified.h'],
    ['core::slice::sort', 'sort.rs'],
    ['~frame_stats_scope', 'C:\\game\\vendor\\frame_stats.h'],
  ];
  const own = [
    ['update', '/home/ana/game/include/world.h'],
    ['World::step', '/home/ana/game/lib/physics.cpp'],
    ['draw_frame_stats', '/home/ana/game/my_frame_stats.h'],
  ];
  assert.deepEqual(
    [...libraries, ...own].filter(([name, file]) => isLibraryCode(name, file)),
    libraries,
  );
});
