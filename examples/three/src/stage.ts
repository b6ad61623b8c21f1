import {
  DirectionalLight,
  Fog,
  HemisphereLight,
  PerspectiveCamera,
  Scene,
  WebGLRenderer,
  type Vector3,
} from 'three';
import { createSky, sunDirection } from './sky';

/** The renderer, the camera and the light. */
export class Stage {
  readonly scene = new Scene();
  private readonly camera = new PerspectiveCamera(60, 1, 1, 1200);
  private readonly renderer: WebGLRenderer;

  constructor(canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas });

    const sun = new DirectionalLight('#ffe2c2', 3);
    sun.position.copy(sunDirection);
    this.scene.add(sun, new HemisphereLight('#5a6cff', '#3a1040', 0.9), createSky());
    this.scene.fog = new Fog('#241a4a', 30, 220);

    addEventListener('resize', () => this.fitWindow());
    this.fitWindow();
  }

  get drawCalls(): number {
    return this.renderer.info.render.calls;
  }

  /** The camera moves less than the ship does, so that the ship is seen to move. */
  render(ship: Vector3): void {
    this.camera.position.set(0.88 * ship.x, 0.88 * ship.y + 4.5, 13);
    this.camera.lookAt(0.8 * ship.x, 0.8 * ship.y, -40);
    this.renderer.render(this.scene, this.camera);
  }

  private fitWindow(): void {
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.renderer.setSize(innerWidth, innerHeight);
    this.camera.aspect = innerWidth / innerHeight;
    this.camera.updateProjectionMatrix();
  }
}
