/** Programs from npm, each as a function that does one frame's work. They are not bundled, so they stay libraries. */

export const realPrograms = { jsnes: emulator, three: rayCaster };

async function emulator(): Promise<() => void> {
  const { NES } = await import('jsnes');
  const nes = new NES({ onFrame() {}, onAudioSample() {} });
  nes.loadROM(cartridge());
  return () => nes.frame();
}

/** Fills the palette and the screen, turns drawing on, and then scrolls for ever. */
function cartridge(): Uint8Array {
  const [ppuControl, ppuMask, ppuScroll, ppuAddress, ppuData] = [0, 1, 5, 6, 7].map((low) => [low, 0x20]);
  const [loadA, storeA, storeX, incrementX, branchIfNotZero, jump] = [0xa9, 0x8d, 0x8e, 0xe8, 0xd0, 0x4c];
  const store = (value: number, register: number[]) => [loadA, value, storeA, ...register];
  const write256 = [storeX, ...ppuData, incrementX, branchIfNotZero, -6];
  const fill = (page: number) => [...store(page, ppuAddress), ...store(0, ppuAddress), ...write256];
  const setUp = [
    ...[0x3f, 0x20, 0x21, 0x22, 0x23].flatMap(fill),
    ...store(0, ppuControl),
    ...store(0x1e, ppuMask),
  ];
  const loop = [incrementX, storeX, ...ppuScroll, jump, setUp.length, 0x80];

  const [headerBytes, programBytes, tileBytes] = [16, 16_384, 8192];
  const rom = new Uint8Array(headerBytes + programBytes + tileBytes);
  rom.set([...Buffer.from('NES\x1a'), 1, 1]);
  rom.set([...setUp, ...loop], headerBytes);
  // Where the processor starts.
  rom.set([0, 0x80], headerBytes + programBytes - 4);
  for (let at = 0; at < tileBytes; at++) rom[headerBytes + programBytes + at] = at * 37;
  return rom;
}

async function rayCaster(): Promise<() => void> {
  const three = await import('three');
  const mesh = new three.Mesh(new three.TorusKnotGeometry(1, 0.3, 300, 24));
  const rays = new three.Raycaster(new three.Vector3(0, 0, 5), new three.Vector3(0, 0, -1));
  return () => {
    mesh.rotateY(0.01).updateMatrixWorld();
    mesh.geometry.computeVertexNormals();
    for (let ray = 0; ray < 4; ray++) rays.intersectObject(mesh);
  };
}
