import {
  AdditiveBlending,
  ConeGeometry,
  Group,
  MathUtils,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  Sprite,
  SpriteMaterial,
  Vector2,
} from 'three';
import { glowTexture } from './glow';

/** Per second: how quickly the ship closes on its destination, and how quickly it changes course. */
const eagerness = 2.6;
const agility = 7;

export class Ship {
  glow = '#4de1ff';
  readonly model = new Group();
  readonly position = this.model.position;
  private readonly velocity = new Vector2();
  private readonly trim = new MeshBasicMaterial();
  private readonly exhaust = new SpriteMaterial({ map: glowTexture, blending: AdditiveBlending });
  private readonly flames: Sprite[] = [];

  constructor() {
    const hull = new MeshLambertMaterial({ color: '#f2f4ff', flatShading: true });
    const paint = new MeshLambertMaterial({ color: '#ff5470', flatShading: true });
    this.exhaust.color = this.trim.color;
    this.addDart(hull, [0.8, 0.45, 4.6], [0, 0, -0.8]);
    this.addDart(paint, [2.7, 0.12, 2.4], [0, -0.05, 0.2]);
    this.addDart(this.trim, [0.3, 0.25, 1.5], [0, 0.36, -0.2]);
    for (const side of [-1, 1]) {
      this.addDart(hull, [0.1, 0.5, 2.2], [2.5 * side, 0.05, 0.5]);
      const flame = new Sprite(this.exhaust);
      flame.position.set(0.55 * side, 0, 1.8);
      this.flames.push(flame);
      this.model.add(flame);
    }
  }

  flyTowards({ x, y }: Vector2, seconds: number): void {
    const { position, velocity } = this;
    velocity.x = MathUtils.damp(velocity.x, (x - position.x) * eagerness, agility, seconds);
    velocity.y = MathUtils.damp(velocity.y, (y - position.y) * eagerness, agility, seconds);
    position.x += velocity.x * seconds;
    position.y += velocity.y * seconds;
    this.model.rotation.set(velocity.y * 0.015, velocity.x * -0.01, Math.atan(velocity.x * -0.05));

    this.trim.color.set(this.glow);
    for (const flame of this.flames) flame.scale.setScalar(MathUtils.randFloat(1.9, 2.4));
  }

  /** Every part is a four-sided spike that points ahead. */
  private addDart(material: Mesh['material'], size: Triple, place: Triple): void {
    const dart = new Mesh(new ConeGeometry(1, 1, 4).rotateX(-Math.PI / 2).scale(...size), material);
    dart.position.set(...place);
    this.model.add(dart);
  }
}

type Triple = [x: number, y: number, z: number];
