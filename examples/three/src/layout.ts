import { MathUtils, Vector3 } from 'three';

export const maxAsteroids = 4000;
export const fieldSize = new Vector3(130, 36, 220);

/** Asteroids leave the field here, just behind the camera. */
export const fieldEndZ = 16;

const candidatesPerAsteroid = 4;

export function randomPlace(): Vector3 {
  const { x, y, z } = fieldSize;
  return new Vector3(
    MathUtils.randFloatSpread(x),
    MathUtils.randFloatSpread(y),
    fieldEndZ - Math.random() * z,
  );
}

/**
 * Mitchell's best-candidate sampling: each place is the loneliest of a few random ones. The first N places
 * are evenly spread for any N, so the count can change without a new layout. It takes several frames' time.
 */
export function scatterAsteroids(): Vector3[] {
  const places: Vector3[] = [];
  while (places.length < maxAsteroids) {
    let best = { place: new Vector3(), clearance: -1 };
    for (let tries = 0; tries < candidatesPerAsteroid; tries++) {
      const place = randomPlace();
      let clearance = Infinity;
      for (let index = 0; index < places.length; index++) {
        const distance = place.distanceToSquared(places[index]);
        if (distance < clearance) clearance = distance;
      }
      if (clearance > best.clearance) best = { place, clearance };
    }
    places.push(best.place);
  }
  return places;
}
