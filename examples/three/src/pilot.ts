import { Box2, Vector2, type Vector3 } from 'three';
import type { Field } from './field';

const lane = new Box2(new Vector2(-24, -10), new Vector2(24, 10));

/** The autopilot cannot line up on anything closer than this. */
const minTargetDistance = 25;

/** How far from the ship a held key or a drag to the window's edge puts its destination. */
const steeringReach = 9;

/** Decides where the ship heads: at the nearest asteroid, until the player first steers. */
export class Pilot {
  private manual = false;
  private readonly heldKeys = new Set<string>();
  private readonly drag = new Vector2();

  constructor() {
    addEventListener('keydown', ({ key }) => {
      this.heldKeys.add(key);
      if (key.startsWith('Arrow')) this.takeOver();
    });
    addEventListener('keyup', ({ key }) => this.heldKeys.delete(key));
    addEventListener('blur', () => this.heldKeys.clear());
    addEventListener('pointermove', ({ buttons, clientX, clientY }) => {
      if (buttons === 0) return;
      this.drag.set((2 * clientX) / innerWidth - 1, 1 - (2 * clientY) / innerHeight);
      this.takeOver();
    });
    addEventListener('pointerup', () => this.drag.set(0, 0));
  }

  destination(ship: Vector3, field: Field): Vector2 {
    return this.manual ? this.steer(ship) : nearestTarget(ship, field);
  }

  private takeOver(): void {
    this.manual = true;
    document.getElementById('hint')!.hidden = true;
  }

  private steer(ship: Vector3): Vector2 {
    const held = (key: string) => Number(this.heldKeys.has(key));
    return new Vector2(held('ArrowRight') - held('ArrowLeft'), held('ArrowUp') - held('ArrowDown'))
      .add(this.drag)
      .multiplyScalar(steeringReach)
      .add(ship)
      .clamp(lane.min, lane.max);
  }
}

function nearestTarget(ship: Vector3, field: Field): Vector2 {
  const target = new Vector2();
  const place = new Vector2();
  let leastEffort = Infinity;
  for (const { position } of field.active) {
    if (position.z > -minTargetDistance || !lane.containsPoint(place.copy(position))) continue;
    // Turning counts for more than waiting, which keeps the ship on one target.
    const effort = 4 * place.distanceTo(ship) - position.z;
    if (effort >= leastEffort) continue;
    leastEffort = effort;
    target.copy(place);
  }
  return target;
}
