import {
  Color,
  DodecahedronGeometry,
  InstancedMesh,
  MathUtils,
  MeshLambertMaterial,
  Object3D,
  Vector3,
} from 'three';
import { fieldEndZ, fieldSize, maxAsteroids, randomPlace, scatterAsteroids } from './layout';

export interface Asteroid {
  position: Vector3;
  radius: number;
  shape: Vector3;
  axis: Vector3;
  angle: number;
}

/** Asteroids grow to full size over this distance, so that none pops into view. */
const fadeInDistance = 50;

const pose = new Object3D();
const push = new Vector3();

export class Field {
  count = 200;
  readonly mesh = new InstancedMesh(rockGeometry(), new MeshLambertMaterial(), maxAsteroids);
  private asteroids: Asteroid[] = [];

  constructor() {
    this.mesh.frustumCulled = false;
    for (let index = 0; index < maxAsteroids; index++) {
      this.mesh.setColorAt(index, new Color('#9a8fb5').lerp(new Color('#d9a583'), Math.random() ** 2));
    }
    this.rebuild();
  }

  get active(): Asteroid[] {
    return this.asteroids.slice(0, this.count);
  }

  rebuild(): void {
    this.asteroids = scatterAsteroids().map((position) => ({
      position,
      radius: 0.6 + 2.4 * Math.random() ** 3,
      shape: new Vector3().random().multiplyScalar(0.5).addScalar(0.75),
      axis: new Vector3().randomDirection(),
      angle: Math.random() * Math.PI,
    }));
  }

  drift(speed: number, seconds: number): void {
    this.active.forEach((asteroid, index) => {
      const { position, radius, shape, axis } = asteroid;
      position.z += speed * seconds;
      if (position.z > fieldEndZ) position.z -= fieldSize.z;
      asteroid.angle += seconds / radius;

      const growth = MathUtils.smoothstep(position.z - fieldEndZ + fieldSize.z, 0, fadeInDistance);
      pose.position.copy(position);
      pose.quaternion.setFromAxisAngle(axis, asteroid.angle);
      pose.scale.copy(shape).multiplyScalar(radius * growth);
      pose.updateMatrix();
      this.mesh.setMatrixAt(index, pose.matrix);
    });
    this.mesh.count = this.count;
    this.mesh.instanceMatrix.needsUpdate = true;
  }

  /** Compares every pair, so the cost grows with the square of the count: raise it and watch the chart. */
  separate(): void {
    const { active } = this;
    for (let first = 0; first < active.length; first++) {
      const a = active[first];
      for (let second = 0; second < first; second++) {
        const b = active[second];
        const overlap = a.radius + b.radius - a.position.distanceTo(b.position);
        if (overlap <= 0) continue;
        push.subVectors(a.position, b.position).setLength(overlap / 2);
        a.position.add(push);
        b.position.sub(push);
      }
    }
  }

  touching(centre: Vector3, reach: number): Asteroid | undefined {
    return this.active.find(({ position, radius }) => position.distanceTo(centre) < radius + reach);
  }

  /** Sends a destroyed asteroid back to the far end, as a new one. */
  recycle({ position }: Asteroid): void {
    position.copy(randomPlace()).setZ(fieldEndZ - fieldSize.z);
  }
}

function rockGeometry(): DodecahedronGeometry {
  const geometry = new DodecahedronGeometry();
  const { position } = geometry.attributes;
  const corner = new Vector3();
  for (let index = 0; index < position.count; index++) {
    corner.fromBufferAttribute(position, index);
    // A function of the place, not a random number, so that faces which share a corner stay joined.
    corner.multiplyScalar(1 + 0.2 * Math.sin(7 * corner.x + 11 * corner.y + 17 * corner.z));
    position.setXYZ(index, corner.x, corner.y, corner.z);
  }
  geometry.computeVertexNormals();
  return geometry;
}
