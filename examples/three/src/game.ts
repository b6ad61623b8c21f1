import type { Scene } from 'three';
import { Bolts } from './bolts';
import { Field, type Asteroid } from './field';
import { Pilot } from './pilot';
import { Ship } from './ship';
import { Sparks } from './sparks';
import { stats } from './stats';

const waveSeconds = 10;

const physics = stats.zone('physics');
const collisions = stats.zone('collisions');
const combat = stats.zone('combat');

/** The rules. The ship stays at z = 0, and the world streams past it towards +z. */
export class Game {
  readonly field = new Field();
  readonly ship = new Ship();
  readonly bolts = new Bolts();
  private readonly sparks = new Sparks();
  private readonly pilot = new Pilot();
  private elapsedSeconds = 0;
  private wave = 0;
  private score = 0;

  constructor(scene: Scene) {
    scene.add(this.field.mesh, this.ship.model, this.bolts.mesh, this.sparks.points);
    this.addScore(0);
  }

  update(seconds: number): void {
    this.elapsedSeconds += seconds;
    if (this.elapsedSeconds >= this.wave * waveSeconds) this.startWave();
    const speed = Math.min(30 + 4 * this.wave, 70);

    physics.begin();
    this.ship.flyTowards(this.pilot.destination(this.ship.position, this.field), seconds);
    this.field.drift(speed, seconds);
    collisions.measure(() => this.field.separate());
    physics.end();

    combat.begin();
    this.bolts.update(this.ship.position, seconds, (position) =>
      this.shoot(this.field.touching(position, 1.4)),
    );
    this.crashInto(this.field.touching(this.ship.position, 0.8));
    this.sparks.update(speed, seconds);
    combat.end();
  }

  private startWave(): void {
    const label = `wave ${++this.wave}`;
    stats.mark(label);
    document.getElementById('wave')!.textContent = label;
  }

  private shoot(asteroid: Asteroid | undefined): boolean {
    if (asteroid) this.shatter(asteroid, 10 * this.wave);
    return asteroid !== undefined;
  }

  private crashInto(asteroid: Asteroid | undefined): void {
    if (asteroid) this.shatter(asteroid, -100);
  }

  private shatter(asteroid: Asteroid, points: number): void {
    this.sparks.burst(asteroid.position);
    this.field.recycle(asteroid);
    this.addScore(points);
  }

  private addScore(points: number): void {
    this.score = Math.max(0, this.score + points);
    document.getElementById('score')!.textContent = String(this.score).padStart(6, '0');
  }
}
