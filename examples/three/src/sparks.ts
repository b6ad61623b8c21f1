import {
  AdditiveBlending,
  BufferAttribute,
  BufferGeometry,
  Color,
  Points,
  PointsMaterial,
  Vector3,
} from 'three';
import { glowTexture } from './glow';

const maxSparks = 400;
const sparksPerBurst = 50;
const lifeSeconds = 1.1;

const hot = new Color(3, 1.3, 0.35);
const shade = new Color();

interface Spark {
  position: Vector3;
  velocity: Vector3;
  secondsLeft: number;
}

export class Sparks {
  private readonly positions = new BufferAttribute(new Float32Array(3 * maxSparks), 3);
  private readonly colors = new BufferAttribute(new Float32Array(3 * maxSparks), 3);
  private sparks: Spark[] = [];

  readonly points = new Points(
    new BufferGeometry().setAttribute('position', this.positions).setAttribute('color', this.colors),
    new PointsMaterial({
      map: glowTexture,
      size: 2.6,
      vertexColors: true,
      blending: AdditiveBlending,
      transparent: true,
      depthWrite: false,
      fog: false,
    }),
  );

  constructor() {
    this.points.frustumCulled = false;
  }

  burst(centre: Vector3): void {
    for (let count = 0; count < sparksPerBurst; count++) {
      const velocity = new Vector3().randomDirection().multiplyScalar(2 + 14 * Math.random());
      this.sparks.push({
        position: centre.clone(),
        velocity,
        secondsLeft: lifeSeconds * (0.5 + Math.random() / 2),
      });
    }
  }

  update(worldSpeed: number, seconds: number): void {
    this.sparks = this.sparks.filter((spark) => spark.secondsLeft > seconds).slice(-maxSparks);
    this.sparks.forEach((spark, index) => {
      const { position, velocity } = spark;
      spark.secondsLeft -= seconds;
      position.addScaledVector(velocity, seconds).z += worldSpeed * seconds;
      shade.copy(hot).multiplyScalar((spark.secondsLeft / lifeSeconds) ** 2);
      this.positions.setXYZ(index, position.x, position.y, position.z);
      this.colors.setXYZ(index, shade.r, shade.g, shade.b);
    });
    this.points.geometry.setDrawRange(0, this.sparks.length);
    this.positions.needsUpdate = this.colors.needsUpdate = true;
  }
}
