import { readFileSync } from 'node:fs';

export const drawCalls = 2000;

const threeFile = (name: string) => readFileSync(new URL(name, import.meta.resolve('three')));

/**
 * A scene whose `draw` makes that many draw calls. Nothing is rasterised, since a software GPU would
 * take the cores.
 */
export const sceneFiles = {
  '/three.module.js': threeFile('three.module.js'),
  '/three.core.js': threeFile('three.core.js'),

  '/three.js': `
import * as THREE from '/three.module.js';
const renderer = new THREE.WebGLRenderer();
renderer.setSize(16, 16);
renderer.getContext().enable(WebGL2RenderingContext.RASTERIZER_DISCARD);
const [scene, camera] = [new THREE.Scene(), new THREE.PerspectiveCamera()];
const [geometry, material] = [new THREE.PlaneGeometry(), new THREE.MeshBasicMaterial()];
for (let i = 0; i < ${drawCalls}; i++) scene.add(new THREE.Mesh(geometry, material).translateZ(-10 - (i * 7) % 100));
export function draw() {
  for (const mesh of scene.children) mesh.rotation.z += 0.01;
  renderer.render(scene, camera);
}`,
};

/** A page that draws the scene in every animation frame, and keeps the times of `draw`. */
export function scenePage(isHooked: boolean): string {
  return `<script>
globalThis.timersMs = 0;
globalThis.setInterval = ((real) => (tick, ms) => real(() => {
  const startMs = performance.now();
  tick();
  timersMs += performance.now() - startMs;
}, ms))(setInterval);
</script>
${isHooked ? '<script src="http://RELAY/auto.js"></script>' : ''}
<script>
globalThis.drawsMs = [];
import('/three.js').then(({ draw }) => requestAnimationFrame(function loop() {
  const startMs = performance.now();
  draw();
  drawsMs.push(performance.now() - startMs);
  requestAnimationFrame(loop);
}));
</script>`;
}
