import { BoxGeometry, InstancedMesh, Matrix4, MeshBasicMaterial, type Vector3 } from 'three';

const speed = 80;
const range = 80;
const reloadSeconds = 0.11;
const wingtipX = 2.2;
const maxBolts = Math.ceil(range / speed / reloadSeconds) + 1;

const pose = new Matrix4();

export class Bolts {
  firing = true;
  readonly mesh = new InstancedMesh(
    new BoxGeometry(0.14, 0.14, 5),
    new MeshBasicMaterial({ color: '#8dffd0' }),
    maxBolts,
  );
  private flying: Vector3[] = [];
  private secondsToNextShot = 0;
  private side = 1;

  constructor() {
    this.mesh.frustumCulled = false;
  }

  /** `strike` says whether a bolt at that position has hit something. */
  update(ship: Vector3, seconds: number, strike: (position: Vector3) => boolean): void {
    this.secondsToNextShot -= seconds;
    if (this.firing && this.secondsToNextShot <= 0) this.fire(ship);

    for (const bolt of this.flying) bolt.z -= speed * seconds;
    this.flying = this.flying.filter((bolt) => bolt.z > -range && !strike(bolt));

    this.flying.forEach((bolt, index) => this.mesh.setMatrixAt(index, pose.makeTranslation(bolt)));
    this.mesh.count = this.flying.length;
    this.mesh.instanceMatrix.needsUpdate = true;
  }

  private fire(ship: Vector3): void {
    this.side = -this.side;
    this.flying.push(ship.clone().add({ x: wingtipX * this.side, y: 0, z: -2 }));
    this.secondsToNextShot = reloadSeconds;
  }
}
