import { readFileSync } from 'node:fs';

export const drawCalls = 2000;

const threeFile = (name: string) => readFileSync(new URL(name, import.meta.resolve('three')));

/**
 * Scenes whose `draw` makes that many draw calls: sprites on a 2D canvas, and WebGL through three.js or with no other
 * work. WebGL rasterises nothing, since a software GPU would take the cores.
 */
export const sceneFiles = {
  '/three.module.js': threeFile('three.module.js'),
  '/three.core.js': threeFile('three.core.js'),

  '/three.js': `
import * as THREE from '/three.module.js';
const renderer = new THREE.WebGLRenderer();
renderer.setSize(16, 16);
document.body.append(renderer.domElement);
renderer.getContext().enable(WebGL2RenderingContext.RASTERIZER_DISCARD);
const [scene, camera] = [new THREE.Scene(), new THREE.PerspectiveCamera()];
const [geometry, material] = [new THREE.PlaneGeometry(), new THREE.MeshBasicMaterial()];
for (let i = 0; i < ${drawCalls}; i++) scene.add(new THREE.Mesh(geometry, material).translateZ(-10 - (i * 7) % 100));
export function draw() {
  for (const mesh of scene.children) mesh.rotation.z += 0.01;
  renderer.render(scene, camera);
}`,

  '/sprites.js': `
const canvas = document.body.appendChild(Object.assign(document.createElement('canvas'), { width: 640, height: 360 }));
const context = canvas.getContext('2d');
const sheet = new OffscreenCanvas(16, 16);
sheet.getContext('2d').fillRect(2, 2, 12, 12);
const image = sheet.transferToImageBitmap();
const sprites = Array.from({ length: ${drawCalls} }, (_, i) => ({ x: (i * 37) % 640, y: (i * 91) % 360, speed: 1 + (i % 3) }));
export function draw() {
  context.clearRect(0, 0, 640, 360);
  for (const sprite of sprites) context.drawImage(image, (sprite.x = (sprite.x + sprite.speed) % 640), sprite.y);
}`,

  '/bare.js': `
const canvas = document.body.appendChild(Object.assign(document.createElement('canvas'), { width: 16, height: 16 }));
const gl = canvas.getContext('webgl2');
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

export type Scene = 'three' | 'bare' | 'sprites';

/** A page that draws the scene in every animation frame. `drawn(count)` resolves after that many more. */
export function scenePage(scene: Scene, isHooked: boolean): string {
  return `${isHooked ? '<script src="http://RELAY/auto.js"></script>' : ''}
<body><script>
let wanted;
const drawn = (count) => new Promise((resolve) => (wanted = { count, resolve }));
import('/${scene}.js').then(({ draw }) => requestAnimationFrame(function loop() {
  draw();
  if (wanted && --wanted.count === 0) wanted.resolve();
  requestAnimationFrame(loop);
}));
</script>`;
}
