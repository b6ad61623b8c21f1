import {
  BufferGeometry,
  Color,
  DoubleSide,
  Float32BufferAttribute,
  Group,
  MathUtils,
  Mesh,
  MeshBasicMaterial,
  Points,
  PointsMaterial,
  RingGeometry,
  SphereGeometry,
  Vector3,
} from 'three';

export const sunDirection = new Vector3(-0.75, 0.55, 0.35).normalize();

const skyRadius = 900;
const night = new Color('#060818');

/** The backdrop. Its light is baked into vertex colours, which even a software renderer draws quickly. */
export function createSky(): Group {
  return new Group().add(nebula(), stars(), planet());
}

function nebula(): Mesh {
  const violet = new Color('#3d1a63');
  const teal = new Color('#0b4660');
  return painted(
    new SphereGeometry(1, 48, 24),
    ({ x, y }) => {
      const band = Math.exp(-14 * (y + 0.3 * x + 0.12) ** 2);
      return night.clone().lerp(teal.clone().lerp(violet, MathUtils.smoothstep(x, -0.6, 0.3)), band);
    },
    skyRadius,
  );
}

function stars(): Points {
  const places = Array.from({ length: 2500 }, () =>
    new Vector3().randomDirection().setLength(0.95 * skyRadius),
  );
  const material = new PointsMaterial({ size: 1.3, sizeAttenuation: false, vertexColors: true, fog: false });
  const geometry = new BufferGeometry().setFromPoints(places);
  paint(geometry, () => new Color('#cfdcff').multiplyScalar(0.08 + Math.random() ** 4));
  return new Points(geometry, material);
}

function planet(): Group {
  const rust = new Color('#e2573f');
  const cream = new Color('#ffd39b');
  const globe = painted(
    new SphereGeometry(1, 32, 48),
    (place) => {
      const stripe = 0.5 + 0.3 * Math.sin(13 * place.y) + 0.2 * Math.sin(29 * place.y + 1);
      const daylight = MathUtils.smoothstep(place.dot(sunDirection), -0.15, 0.95);
      return new Color('#150d2e').lerp(rust.clone().lerp(cream, stripe), daylight);
    },
    130,
  );
  const ring = painted(
    new RingGeometry(1.35, 2.15, 64, 12).rotateX(-Math.PI / 2),
    (place) => {
      const density = 0.55 + 0.4 * Math.sin(21 * place.length());
      const daylight = 0.15 + 0.6 * MathUtils.smoothstep(place.dot(sunDirection), -1.6, 0.8);
      return night.clone().lerp(cream, density * daylight);
    },
    130,
  );
  const group = new Group().add(globe, ring);
  group.position.set(260, 75, -580);
  group.rotation.set(0.42, 0, 0.3);
  return group;
}

function painted(geometry: BufferGeometry, colorAt: (place: Vector3) => Color, scale: number): Mesh {
  paint(geometry, colorAt);
  const material = new MeshBasicMaterial({ vertexColors: true, side: DoubleSide, fog: false });
  return new Mesh(geometry.scale(scale, scale, scale), material);
}

function paint(geometry: BufferGeometry, colorAt: (place: Vector3) => Color): void {
  const { position } = geometry.attributes;
  const colors = Array.from({ length: position.count }, (_, index) =>
    colorAt(new Vector3().fromBufferAttribute(position, index)).toArray(),
  );
  geometry.setAttribute('color', new Float32BufferAttribute(colors.flat(), 3));
}
