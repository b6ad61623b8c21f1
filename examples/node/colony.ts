import type { NavMesh } from './navMesh';

/** The world is the unit square. */
export interface Ant {
  x: number;
  y: number;
  dx: number;
  dy: number;
}

const sight = 0.03;
const speed = 0.002;

export class Colony {
  readonly ants: Ant[] = [];
  /** Where ants have walked. */
  readonly trails = new Float32Array(384 * 384).map(Math.random);
  fed = 0;

  resize(count: number): void {
    while (this.ants.length < count) this.ants.push({ x: Math.random(), y: Math.random(), dx: 0.5, dy: 0.5 });
    this.ants.length = count;
  }

  /** Every ant looks at every other, so this grows with the square of their number. Returns the pairs found. */
  flock(): number {
    let pairs = 0;
    for (const ant of this.ants) {
      for (const other of this.ants) {
        const apartX = ant.x - other.x;
        const apartY = ant.y - other.y;
        if (other === ant || Math.sqrt(apartX * apartX + apartY * apartY) > sight) continue;
        ant.dx += apartX + (other.dx - ant.dx) / 100;
        ant.dy += apartY + (other.dy - ant.dy) / 100;
        pairs++;
      }
    }
    return pairs / 2;
  }

  move(navMesh: NavMesh): void {
    for (const ant of this.ants) {
      const [towardsX, towardsY] = navMesh.directionAt(ant.x, ant.y);
      ant.dx = 0.9 * ant.dx + 0.1 * towardsX;
      ant.dy = 0.9 * ant.dy + 0.1 * towardsY;
      ant.x = Math.min(Math.max(ant.x + ant.dx * speed, 0), 0.999);
      ant.y = Math.min(Math.max(ant.y + ant.dy * speed, 0), 0.999);
      this.trails[Math.floor(ant.x * ant.y * this.trails.length)] += 0.1;
      if (Math.hypot(ant.x - navMesh.foodX, ant.y - navMesh.foodY) < sight) {
        Object.assign(ant, { x: Math.random(), y: Math.random() });
        this.fed++;
      }
    }
  }
}
