import { readFileSync } from 'node:fs';

export const drawCalls = 2000;

const threeFile = (name: string) => readFileSync(new URL(name, import.meta.resolve('three')));

/**
 * Scenes whose `draw` makes that many draw calls, through three.js or with no other work. Nothing is rasterised,
 * since a software GPU would take the cores.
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

  '/bare.js': `
const gl = document.createElement('canvas').getContext('webgl2');
const program = gl.createProgram();
for (const [kind, body] of [[gl.VERTEX_SHADER, 'gl_Position = vec4(0);'], [gl.FRAGMENT_SHADER, '']]) {
  const shader = gl.createShader(kind);
  gl.shaderSource(shader, 'void main() {' + body + '}');
  gl.compileShader(shader);
  gl.attachShader(program, shader);
}
gl.linkProgram(program);
gl.useProgram(program);
gl.enable(gl.RASTERIZER_DISCARD);
export function draw() {
  for (let i = 0; i < ${drawCalls}; i++) gl.drawArrays(gl.TRIANGLES, 0, 0);
}`,
};

/** A page that draws the scene in every animation frame, and keeps the times of `draw`. */
export function scenePage(scene: 'three' | 'bare', isHooked: boolean): string {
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
import('/${scene}.js').then(({ draw }) => requestAnimationFrame(function loop() {
  const startMs = performance.now();
  draw();
  drawsMs.push(performance.now() - startMs);
  requestAnimationFrame(loop);
}));
</script>`;
}
