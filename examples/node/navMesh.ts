export interface NavMesh {
  foodX: number;
  foodY: number;
  directionAt(x: number, y: number): [number, number];
}

/** Puts the food somewhere new, and finds the cost of reaching it from every cell, all in one frame. */
export function rebuildNavMesh(size: number): NavMesh {
  const [foodX, foodY] = [Math.random(), Math.random()];
  const cellAt = (x: number, y: number) =>
    (1 + Math.floor(y * (size - 2))) * size + 1 + Math.floor(x * (size - 2));
  const costs = new Float32Array(size * size).fill(size * size);
  costs[cellAt(foodX, foodY)] = 0;

  // Each pass sweeps from another corner, and lets costs flow round the hills.
  for (let pass = 0; pass < 4; pass++) {
    for (let row = 1; row < size - 1; row++) {
      for (let column = 1; column < size - 1; column++) {
        const x = pass & 1 ? column : size - 1 - column;
        const y = pass & 2 ? row : size - 1 - row;
        const cell = y * size + x;
        const slope = 2 + Math.sin((23 * x) / size) * Math.cos((17 * y) / size);
        const nearest = Math.min(costs[cell - 1], costs[cell + 1], costs[cell - size], costs[cell + size]);
        costs[cell] = Math.min(costs[cell], nearest + slope);
      }
    }
  }

  return {
    foodX,
    foodY,
    directionAt(x, y) {
      const cell = cellAt(x, y);
      return [
        Math.sign(costs[cell - 1] - costs[cell + 1]),
        Math.sign(costs[cell - size] - costs[cell + size]),
      ];
    },
  };
}
